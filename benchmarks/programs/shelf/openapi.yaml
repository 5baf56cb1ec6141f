openapi: 3.1.0
info: { title: Shelf, version: "1" }
paths:
  /hello:
    get: { operationId: hello }
  /books/{id}:
    get: { operationId: getBook }
  /notes:
    post: { operationId: addNote }
