openapi: 3.1.0
info: { title: Crew, version: 1.0.0 }
paths:
  /hello:
    get:
      operationId: sayHello
      responses:
        "200":
          description: A greeting
          content:
            application/json:
              schema: { type: object, properties: { message: { type: string } } }
  /sailors/{id}:
    get:
      operationId: getSailor
      parameters:
        - { name: id, in: path, required: true, schema: { type: integer, minimum: 0 } }
      responses:
        "200":
          description: The sailor
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Sailor" }
  /sailors:
    post:
      operationId: enlistSailor
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [name, email, age]
              additionalProperties: false
              properties:
                name: { type: string, minLength: 1, maxLength: 100 }
                email: { type: string, format: email }
                age: { type: integer, minimum: 16, maximum: 120 }
                skills: { type: array, maxItems: 20, items: { type: string } }
      responses:
        "201":
          description: The sailor, who is not kept
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Sailor" }
  /watch:
    get:
      operationId: standWatch
      responses:
        "204": { description: A moment has passed }
components:
  schemas:
    Sailor:
      type: object
      properties:
        id: { type: integer }
        name: { type: string }
        email: { type: string }
        age: { type: integer }
        skills: { type: array, items: { type: string } }
