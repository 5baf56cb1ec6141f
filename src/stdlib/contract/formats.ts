import { fullFormats } from "ajv-formats/dist/formats.js";

/** The library's pattern for `url` backtracks on long texts, and the one for `byte` accepts any text with a blank line. */
export const FORMATS = { ...fullFormats, url: fullFormats.uri, byte: /^[A-Za-z0-9+/]*={0,2}$/ };
