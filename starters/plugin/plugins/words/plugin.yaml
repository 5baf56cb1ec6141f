name: words
version: 0.1.0
handle: Words
provides:
  - type: typescript-plugin
    path: index.ts
