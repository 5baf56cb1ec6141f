openapi: 3.1.0
info:
  title: Tool library
  description: Neighbours borrow tools from a shared shed.
  version: 1.0.0
servers:
  - url: http://localhost:8080

paths:
  /:
    get:
      operationId: showShed
      responses:
        "200":
          description: A page of the tools
          content: { text/html: {} }

  /tools:
    get:
      operationId: listTools
      parameters:
        - { name: status, in: query, schema: { $ref: "#/components/schemas/Status", default: available } }
        - { name: limit, in: query, schema: { type: integer, minimum: 1, maximum: 100, default: 20 } }
      responses:
        "200":
          description: The tools, by name
          content:
            application/json:
              schema: { type: array, items: { $ref: "#/components/schemas/Tool" } }
            text/csv: {}
    post:
      operationId: addTool
      security: [keeper: []]
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: "#/components/schemas/Tool" }
      responses:
        "201":
          description: The new tool
          headers:
            Location: { required: true, schema: { type: string } }
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Tool" }
        4XX: { $ref: "#/components/responses/Refused" }

  /tools/{id}:
    parameters: [$ref: "#/components/parameters/Id"]
    get:
      operationId: getTool
      responses:
        "200": { $ref: "#/components/responses/Tool" }
        4XX: { $ref: "#/components/responses/Refused" }
    delete:
      operationId: retireTool
      security: [keeper: []]
      responses:
        "204": { description: The tool is gone }
        4XX: { $ref: "#/components/responses/Refused" }

  /tools/{id}/loan:
    parameters: [$ref: "#/components/parameters/Id"]
    put:
      operationId: borrowTool
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [borrower]
              properties:
                borrower: { type: string, format: email }
      responses:
        "200": { $ref: "#/components/responses/Tool" }
        4XX: { $ref: "#/components/responses/Refused" }
    delete:
      operationId: returnTool
      responses:
        "200": { $ref: "#/components/responses/Tool" }
        4XX: { $ref: "#/components/responses/Refused" }

  /news:
    get:
      operationId: followNews
      responses:
        "200":
          description: An event for each change in the shed
          content: { text/event-stream: {} }

components:
  securitySchemes:
    keeper: { type: http, scheme: bearer }
  parameters:
    Id: { name: id, in: path, required: true, schema: { type: string } }
  responses:
    Tool:
      description: The tool
      content:
        application/json:
          schema: { $ref: "#/components/schemas/Tool" }
    Refused:
      description: Why the request was refused
      content:
        application/json:
          schema: { type: object, required: [error], properties: { error: { type: string } } }
  schemas:
    Status: { enum: [available, lent] }
    Tool:
      type: object
      required: [id, name, status]
      additionalProperties: false
      properties:
        id: { type: string, readOnly: true }
        name: { type: string, minLength: 1, maxLength: 80 }
        deposit: { type: number, minimum: 0, default: 0 }
        status: { $ref: "#/components/schemas/Status", readOnly: true }
