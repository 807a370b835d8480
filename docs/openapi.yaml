openapi: 3.0.3
info:
  title: ncdex-delivery API
  version: '1'
  description: Lots, grades, deliveries and withdrawals. Decimals are strings. Every
    POST honours an Idempotency-Key header.
paths:
  /api/v1/allocations/:
    get:
      operationId: allocations_list
      description: The draws in which you had a tender or an open long.
      parameters:
      - in: header
        name: Prefer
        schema:
          type: string
        description: With handling=strict, a query that would give `warnings` is a
          400.
      - in: query
        name: commodity
        schema:
          type: string
        description: Commodity
      - in: query
        name: contract
        schema:
          type: string
        description: Contract month
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - name: limit
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      tags:
      - allocations
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedAllocationList'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/allocations/{id}/:
    get:
      operationId: allocations_retrieve
      description: The draws in which you had a tender or an open long.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - allocations
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Allocation'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/allocations/{id}/replay/:
    get:
      operationId: allocations_replay_retrieve
      description: Each pick, with your own tickets in it. It names no other member's
        client.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - allocations
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Replay'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/audits/:
    get:
      operationId: audits_list
      description: '`sheet` and `report` are ids in documents/.'
      parameters:
      - in: header
        name: Prefer
        schema:
          type: string
        description: With handling=strict, a query that would give `warnings` is a
          400.
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - name: limit
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: status
        schema:
          type: string
          x-spec-enum-id: 420cc493f102d5f7
          enum:
          - cancelled
          - completed
          - counting
        description: |-
          Status

          * `counting` - Counting
          * `completed` - Completed
          * `cancelled` - Cancelled
      - in: query
        name: warehouse
        schema:
          type: integer
      tags:
      - audits
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedAuditList'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
    post:
      operationId: audits_create
      description: An officer starts an audit, which issues its count sheet.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      tags:
      - audits
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/NewAuditRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Audit'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/audits/{id}/:
    get:
      operationId: audits_retrieve
      description: '`sheet` and `report` are ids in documents/.'
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - audits
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Audit'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/audits/{id}/cancel/:
    post:
      operationId: audits_cancel_create
      description: Cancel it.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - audits
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ReasonRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Audit'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/audits/{id}/complete/:
    post:
      operationId: audits_complete_create
      description: Place holds and issue the report.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - audits
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CompletionRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Audit'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/audits/{id}/count/:
    post:
      operationId: audits_count_create
      description: Enter what was found.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - audits
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CountsRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Audit'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/audits/{id}/lines/:
    get:
      operationId: audits_lines_retrieve
      description: Each lot's book and found figures. The warehouse sees them once
        the report is issued.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - audits
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CountLines'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/cash-settlements/:
    get:
      operationId: cash_settlements_list
      description: A negative amount is paid.
      parameters:
      - in: header
        name: Prefer
        schema:
          type: string
        description: With handling=strict, a query that would give `warnings` is a
          400.
      - in: query
        name: client
        schema:
          type: integer
      - in: query
        name: commodity
        schema:
          type: string
        description: Commodity
      - in: query
        name: contract
        schema:
          type: string
        description: Contract month
      - in: query
        name: current
        schema:
          type: boolean
        description: Still standing
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - name: limit
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      tags:
      - cash-settlements
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedCashSettlementList'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/cash-settlements/{id}/:
    get:
      operationId: cash_settlements_retrieve
      description: A negative amount is paid.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - cash-settlements
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CashSettlement'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/certificates/:
    get:
      operationId: certificates_list
      parameters:
      - in: header
        name: Prefer
        schema:
          type: string
        description: With handling=strict, a query that would give `warnings` is a
          400.
      - in: query
        name: commodity
        schema:
          type: string
        description: Commodity
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - name: limit
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: outcome
        schema:
          type: string
          x-spec-enum-id: 8195ca0aafec413d
          enum:
          - accepted
          - discounted
          - incomplete
          - rejected
        description: |-
          Grade

          * `accepted` - Par or better
          * `discounted` - Discounted
          * `incomplete` - Incomplete
          * `rejected` - Rejected
      - in: query
        name: q
        schema:
          type: string
        description: Number or sample
      - in: query
        name: sample
        schema:
          type: integer
      - in: query
        name: status
        schema:
          type: string
          x-spec-enum-id: 2ce934758c2dd72e
          enum:
          - accepted
          - returned
          - submitted
          - superseded
        description: |-
          Status

          * `submitted` - Submitted
          * `accepted` - Accepted
          * `returned` - Returned
          * `superseded` - Superseded
      tags:
      - certificates
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedCertificateList'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
    post:
      operationId: certificates_create
      description: Submit one. To send a file, or to attach the signed original, use
        imports/.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      tags:
      - certificates
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/NewCertificateRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Certificate'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/certificates/{id}/:
    get:
      operationId: certificates_retrieve
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - certificates
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Certificate'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/certificates/{id}/accept/:
    post:
      operationId: certificates_accept_create
      description: Accept it, which grades and credits the lot.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - certificates
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Certificate'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/certificates/{id}/attachment/:
    get:
      operationId: certificates_attachment_retrieve
      description: The signed original.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - certificates
      security:
      - token: []
      responses:
        '200':
          content:
            application/octet-stream:
              schema:
                type: string
                format: binary
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/certificates/{id}/recall/:
    post:
      operationId: certificates_recall_create
      description: The lab takes it back. Its result stays on record.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - certificates
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ReasonRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Certificate'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/certificates/{id}/send-back/:
    post:
      operationId: certificates_send_back_create
      description: Return it to the lab.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - certificates
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ReasonRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Certificate'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/certificates/{id}/source/:
    get:
      operationId: certificates_source_retrieve
      description: The file that the readings came from. For the lab and the exchange.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - certificates
      security:
      - token: []
      responses:
        '200':
          content:
            application/octet-stream:
              schema:
                type: string
                format: binary
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/claims/:
    get:
      operationId: claims_list
      description: Opened by an outbound check that fails to the holder's harm, or
        by a loss of weight.
      parameters:
      - in: header
        name: Prefer
        schema:
          type: string
        description: With handling=strict, a query that would give `warnings` is a
          400.
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - in: query
        name: kind
        schema:
          type: string
          x-spec-enum-id: e29c50861fe0b3e5
          enum:
          - quality
          - weight
        description: |-
          Kind

          * `quality` - Quality
          * `weight` - Weight
      - name: limit
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: lot
        schema:
          type: integer
      - in: query
        name: number
        schema:
          type: string
      - in: query
        name: status
        schema:
          type: string
          x-spec-enum-id: 7344da370c1006b6
          enum:
          - dismissed
          - open
          - upheld
          - void
        description: |-
          Status

          * `open` - Open
          * `upheld` - Upheld
          * `dismissed` - Dismissed
          * `void` - Void
      - in: query
        name: withdrawal
        schema:
          type: integer
      tags:
      - claims
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedClaimList'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/claims/{id}/:
    get:
      operationId: claims_retrieve
      description: Opened by an outbound check that fails to the holder's harm, or
        by a loss of weight.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - claims
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Claim'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/claims/{id}/decide/:
    post:
      operationId: claims_decide_create
      description: An officer's decision.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - claims
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/DecisionRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Claim'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/client-corrections/:
    get:
      operationId: client_corrections_list
      description: Lots that the warehouse says it entered for the wrong client.
      parameters:
      - in: header
        name: Prefer
        schema:
          type: string
        description: With handling=strict, a query that would give `warnings` is a
          400.
      - in: query
        name: commodity
        schema:
          type: string
        description: Commodity
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - name: limit
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: lot
        schema:
          type: integer
      tags:
      - client-corrections
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedClientCorrectionList'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/client-corrections/{id}/:
    get:
      operationId: client_corrections_retrieve
      description: Lots that the warehouse says it entered for the wrong client.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - client-corrections
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ClientCorrection'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/client-corrections/{id}/decide/:
    post:
      operationId: client_corrections_decide_create
      description: The first client's member or an officer agrees, or declines.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - client-corrections
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/AgreementRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ClientCorrection'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/clients/:
    get:
      operationId: clients_list
      description: A member's own clients. A warehouse sees every client, to take
        deposits for.
      parameters:
      - in: header
        name: Prefer
        schema:
          type: string
        description: With handling=strict, a query that would give `warnings` is a
          400.
      - in: query
        name: code
        schema:
          type: string
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - name: limit
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: q
        schema:
          type: string
        description: Words of its name or code.
      tags:
      - clients
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedClientList'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
    post:
      operationId: clients_create
      description: A member's own clients. A warehouse sees every client, to take
        deposits for.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      tags:
      - clients
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/NewClientRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Client'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/clients/{id}/:
    get:
      operationId: clients_retrieve
      description: A member's own clients. A warehouse sees every client, to take
        deposits for.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - clients
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Client'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/clients/{id}/change/:
    post:
      operationId: clients_change_create
      description: Correct the details that are sent.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - clients
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ClientChangeRequest'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Client'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/closing-prices/:
    get:
      operationId: closing_prices_list
      description: In rupees for the quotation unit.
      parameters:
      - in: header
        name: Prefer
        schema:
          type: string
        description: With handling=strict, a query that would give `warnings` is a
          400.
      - in: query
        name: commodity
        schema:
          type: string
        description: Commodity
      - in: query
        name: contract
        schema:
          type: string
        description: Contract month
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - in: query
        name: date
        schema:
          type: string
          format: date
      - name: limit
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: since
        schema:
          type: string
          format: date
      - in: query
        name: until
        schema:
          type: string
          format: date
      tags:
      - closing-prices
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedClosingPriceList'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/closing-prices/{id}/:
    get:
      operationId: closing_prices_retrieve
      description: In rupees for the quotation unit.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - closing-prices
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ClosingPrice'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/contracts/:
    get:
      operationId: contracts_list
      parameters:
      - in: header
        name: Prefer
        schema:
          type: string
        description: With handling=strict, a query that would give `warnings` is a
          400.
      - in: query
        name: commodity
        schema:
          type: string
        description: Commodity
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - name: limit
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: month
        schema:
          type: string
        description: Contract month
      tags:
      - contracts
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedContractList'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/contracts/{id}/:
    get:
      operationId: contracts_retrieve
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - contracts
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Contract'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/contracts/{id}/check-order/:
    post:
      operationId: contracts_check_order_create
      description: Whether an order meets the trading unit, largest size, tick, price
        band and hours.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - contracts
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/OrderRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Verdict'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/contracts/{id}/check-position/:
    post:
      operationId: contracts_check_position_create
      description: Whether a position is within its overall and near-month limits.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - contracts
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/HeldRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Verdict'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/contracts/{id}/margins/:
    post:
      operationId: contracts_margins_create
      description: The least margins that the specification and announcements allow,
        given your own VaR.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - contracts
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ExposureRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Margins'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/contracts/{id}/specification/:
    get:
      operationId: contracts_specification_retrieve
      description: Every setting of the version that the contract is under.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - contracts
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                type: object
                additionalProperties: {}
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/defaults/:
    get:
      operationId: defaults_list
      description: Your clients' defaults, and those for which they are compensated.
      parameters:
      - in: header
        name: Prefer
        schema:
          type: string
        description: With handling=strict, a query that would give `warnings` is a
          400.
      - in: query
        name: client
        schema:
          type: integer
      - in: query
        name: commodity
        schema:
          type: string
        description: Commodity
      - in: query
        name: contract
        schema:
          type: string
        description: Contract month
      - in: query
        name: current
        schema:
          type: boolean
        description: Still standing
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - name: limit
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      tags:
      - defaults
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedDefaultList'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/defaults/{id}/:
    get:
      operationId: defaults_retrieve
      description: Your clients' defaults, and those for which they are compensated.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - defaults
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Default'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/deliveries/:
    get:
      operationId: deliveries_list
      description: Those in which you are the seller or the buyer.
      parameters:
      - in: header
        name: Prefer
        schema:
          type: string
        description: With handling=strict, a query that would give `warnings` is a
          400.
      - in: query
        name: commodity
        schema:
          type: string
        description: Commodity
      - in: query
        name: contract
        schema:
          type: string
        description: Contract month
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - name: limit
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: lot
        schema:
          type: integer
      - in: query
        name: number
        schema:
          type: string
      - in: query
        name: overdue
        schema:
          type: boolean
        description: Overdue
      - in: query
        name: status
        schema:
          type: string
          x-spec-enum-id: 1e32a2d330422a11
          enum:
          - allocated
          - cancelled
          - defaulted
          - settled
          - tendered
        description: |-
          Status

          * `tendered` - Tendered
          * `allocated` - Allocated
          * `settled` - Settled
          * `cancelled` - Cancelled
          * `defaulted` - Buyer defaulted
      - in: query
        name: supplement_due
        schema:
          type: boolean
        description: Supplement due
      - in: query
        name: tender_date
        schema:
          type: string
          format: date
        description: Tendered on
      tags:
      - deliveries
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedDeliveryList'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/deliveries/{id}/:
    get:
      operationId: deliveries_retrieve
      description: Those in which you are the seller or the buyer.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - deliveries
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Delivery'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/deliveries/{id}/allocate/:
    post:
      operationId: deliveries_allocate_create
      description: An officer names the buyer.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - deliveries
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/BuyerRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Delivery'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/deliveries/{id}/cancel/:
    post:
      operationId: deliveries_cancel_create
      description: Take back a tender that has no buyer yet.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - deliveries
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ReasonRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Delivery'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/deliveries/{id}/current-report/:
    get:
      operationId: deliveries_current_report_retrieve
      description: Its latest supplement or, with none, its report.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - deliveries
      security:
      - token: []
      responses:
        '200':
          content:
            application/pdf:
              schema:
                type: string
                format: binary
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/deliveries/{id}/pay-out/:
    post:
      operationId: deliveries_pay_out_create
      description: An officer settles it, if it is paid for.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - deliveries
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Delivery'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/deliveries/{id}/report/:
    get:
      operationId: deliveries_report_retrieve
      description: The report of its settlement, byte for byte, whatever supplement
        followed.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - deliveries
      security:
      - token: []
      responses:
        '200':
          content:
            application/pdf:
              schema:
                type: string
                format: binary
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/deliveries/{id}/settle/:
    post:
      operationId: deliveries_settle_create
      description: An officer settles it, and thereby states that whatever is unpaid
        came in.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - deliveries
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Delivery'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/deposits/:
    get:
      operationId: deposits_list
      parameters:
      - in: header
        name: Prefer
        schema:
          type: string
        description: With handling=strict, a query that would give `warnings` is a
          400.
      - in: query
        name: client
        schema:
          type: integer
      - in: query
        name: commodity
        schema:
          type: string
        description: Commodity
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - name: limit
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: number
        schema:
          type: string
      - in: query
        name: q
        schema:
          type: string
        description: Deposit, vehicle or slip
      - in: query
        name: since
        schema:
          type: string
          format: date
        description: From
      - in: query
        name: until
        schema:
          type: string
          format: date
        description: To
      - in: query
        name: warehouse
        schema:
          type: integer
      tags:
      - deposits
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedDepositList'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
    post:
      operationId: deposits_create
      description: Record one truck, as one lot or several.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      tags:
      - deposits
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ArrivalRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Deposit'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/deposits/{id}/:
    get:
      operationId: deposits_retrieve
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - deposits
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Deposit'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/deposits/{id}/correct/:
    post:
      operationId: deposits_correct_create
      description: Correct a mistyped gross, tare or vehicle.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - deposits
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/TruckCorrectionRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Deposit'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/deposits/{id}/slip/:
    get:
      operationId: deposits_slip_retrieve
      description: The signed gate slip, as the deposit now stands.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - deposits
      security:
      - token: []
      responses:
        '200':
          content:
            application/pdf:
              schema:
                type: string
                format: binary
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/differentials/:
    get:
      operationId: differentials_list
      description: For delivery at an additional centre.
      parameters:
      - in: header
        name: Prefer
        schema:
          type: string
        description: With handling=strict, a query that would give `warnings` is a
          400.
      - in: query
        name: centre
        schema:
          type: string
      - in: query
        name: commodity
        schema:
          type: string
        description: Commodity
      - in: query
        name: contract
        schema:
          type: string
        description: Contract month
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - name: limit
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      tags:
      - differentials
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedDifferentialList'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/differentials/{id}/:
    get:
      operationId: differentials_retrieve
      description: For delivery at an additional centre.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - differentials
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Differential'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/dispatches/:
    get:
      operationId: dispatches_list
      parameters:
      - in: header
        name: Prefer
        schema:
          type: string
        description: With handling=strict, a query that would give `warnings` is a
          400.
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - name: limit
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      tags:
      - dispatches
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedDispatchList'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
    post:
      operationId: dispatches_create
      description: Send samples, all or none, with one note for each lab.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      tags:
      - dispatches
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/NewDispatchRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Dispatched'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/dispatches/{id}/:
    get:
      operationId: dispatches_retrieve
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - dispatches
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Dispatch'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/dispatches/{id}/pdf/:
    get:
      operationId: dispatches_pdf_retrieve
      description: The note that goes with the samples.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - dispatches
      security:
      - token: []
      responses:
        '200':
          content:
            application/pdf:
              schema:
                type: string
                format: binary
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/documents/:
    get:
      operationId: documents_list
      description: Receipts, reports, gate passes and statements.
      parameters:
      - in: header
        name: Prefer
        schema:
          type: string
        description: With handling=strict, a query that would give `warnings` is a
          400.
      - in: query
        name: commodity
        schema:
          type: string
        description: Commodity
      - in: query
        name: contract
        schema:
          type: string
        description: Contract month
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - in: query
        name: kind
        schema:
          type: string
          x-spec-enum-id: b5a6591c8446f04c
          enum:
          - audit
          - count
          - delivery
          - gate_pass
          - gate_slip
          - outbound
          - receipt
          - statement
          - supplement
        description: |-
          Kind

          * `receipt` - Deposit receipt
          * `delivery` - Delivery report
          * `supplement` - Supplementary delivery report
          * `outbound` - Outbound report
          * `gate_pass` - Gate pass
          * `statement` - Settlement statement
          * `gate_slip` - Gate slip
          * `count` - Count sheet
          * `audit` - Stock audit report
      - name: limit
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: lot
        schema:
          type: integer
      - in: query
        name: number
        schema:
          type: string
        description: Number
      - in: query
        name: status
        schema:
          type: string
          x-spec-enum-id: 9f6ca3259d56f35c
          enum:
          - cancelled
          - superseded
          - valid
        description: |-
          Status

          * `valid` - Valid
          * `superseded` - Superseded
          * `cancelled` - Cancelled
      tags:
      - documents
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedDocumentList'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/documents/{id}/:
    get:
      operationId: documents_retrieve
      description: Receipts, reports, gate passes and statements.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - documents
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Document'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/documents/{id}/lines/:
    get:
      operationId: documents_lines_retrieve
      description: A statement's lines and totals, as it was issued.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - documents
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Statement'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/documents/{id}/pdf/:
    get:
      operationId: documents_pdf_retrieve
      description: The signed PDF.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - documents
      security:
      - token: []
      responses:
        '200':
          content:
            application/pdf:
              schema:
                type: string
                format: binary
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/documents/{id}/xlsx/:
    get:
      operationId: documents_xlsx_retrieve
      description: A statement as a workbook.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - documents
      security:
      - token: []
      responses:
        '200':
          content:
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/empanelments/:
    get:
      operationId: empanelments_list
      description: The labs that a sample can be sent to.
      parameters:
      - in: header
        name: Prefer
        schema:
          type: string
        description: With handling=strict, a query that would give `warnings` is a
          400.
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - name: limit
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      tags:
      - empanelments
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedEmpanelmentList'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/empanelments/{id}/:
    get:
      operationId: empanelments_retrieve
      description: The labs that a sample can be sent to.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - empanelments
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Empanelment'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/encumbrances/:
    get:
      operationId: encumbrances_list
      description: Holds and pledges.
      parameters:
      - in: header
        name: Prefer
        schema:
          type: string
        description: With handling=strict, a query that would give `warnings` is a
          400.
      - in: query
        name: commodity
        schema:
          type: string
        description: Commodity
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - name: limit
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: lot
        schema:
          type: integer
      tags:
      - encumbrances
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedEncumbranceList'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/encumbrances/{id}/:
    get:
      operationId: encumbrances_retrieve
      description: Holds and pledges.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - encumbrances
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Encumbrance'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/encumbrances/{id}/release/:
    post:
      operationId: encumbrances_release_create
      description: Release it. A member cannot release its own pledge.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - encumbrances
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ReasonRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Encumbrance'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/event-kinds/:
    get:
      operationId: event_kinds_list
      description: Every kind of event, with its data.
      parameters:
      - in: header
        name: Prefer
        schema:
          type: string
        description: With handling=strict, a query that would give `warnings` is a
          400.
      tags:
      - event-kinds
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/EventKinds'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/events/:
    get:
      operationId: events_list
      description: What happened to your lots, samples and deliveries, oldest first,
        with none skipped.
      parameters:
      - in: header
        name: Prefer
        schema:
          type: string
        description: With handling=strict, a query that would give `warnings` is a
          400.
      - in: query
        name: cursor
        schema:
          type: integer
          maximum: 9223372036854775807
          minimum: 0
          format: int64
          default: 0
      - in: query
        name: limit
        schema:
          type: integer
          maximum: 500
          minimum: 1
          default: 100
      tags:
      - events
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Feed'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/find/:
    get:
      operationId: find_list
      description: 'A scan, or any number, vehicle, slip, stack or client: the ten
        newest of each kind.'
      parameters:
      - in: header
        name: Prefer
        schema:
          type: string
        description: With handling=strict, a query that would give `warnings` is a
          400.
      - in: query
        name: q
        schema:
          type: string
          maxLength: 300
      tags:
      - find
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Hits'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/funds/:
    get:
      operationId: funds_list
      description: Each day's totals. With no dates, from a week ago or the earliest
        sum that is open.
      parameters:
      - in: header
        name: Prefer
        schema:
          type: string
        description: With handling=strict, a query that would give `warnings` is a
          400.
      - in: query
        name: since
        schema:
          type: string
          format: date
        description: From
      - in: query
        name: until
        schema:
          type: string
          format: date
        description: To
      tags:
      - funds
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Funds'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/gate-passes/:
    get:
      operationId: gate_passes_list
      description: A row for each lot on a pass. The rows of one truck share their
        number and document.
      parameters:
      - in: header
        name: Prefer
        schema:
          type: string
        description: With handling=strict, a query that would give `warnings` is a
          400.
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - name: limit
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: lot
        schema:
          type: integer
      - in: query
        name: withdrawal
        schema:
          type: integer
      tags:
      - gate-passes
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedGatePassList'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
    post:
      operationId: gate_passes_create
      description: Release one truck with one or more lots of a holder.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      tags:
      - gate-passes
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/DepartureRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Departed'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/gate-passes/{id}/:
    get:
      operationId: gate_passes_retrieve
      description: A row for each lot on a pass. The rows of one truck share their
        number and document.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - gate-passes
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/GatePass'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/gate-passes/{id}/reverse/:
    post:
      operationId: gate_passes_reverse_create
      description: Reverse the whole pass.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - gate-passes
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ReasonRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/GatePass'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/gradings/:
    get:
      operationId: gradings_list
      parameters:
      - in: header
        name: Prefer
        schema:
          type: string
        description: With handling=strict, a query that would give `warnings` is a
          400.
      - in: query
        name: certificate
        schema:
          type: integer
      - in: query
        name: commodity
        schema:
          type: string
        description: Commodity
      - in: query
        name: contract
        schema:
          type: string
        description: Contract month
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - name: limit
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: lot
        schema:
          type: integer
      - in: query
        name: outcome
        schema:
          type: string
          x-spec-enum-id: 8195ca0aafec413d
          enum:
          - accepted
          - discounted
          - incomplete
          - rejected
        description: |-
          Grade

          * `accepted` - Par or better
          * `discounted` - Discounted
          * `incomplete` - Incomplete
          * `rejected` - Rejected
      tags:
      - gradings
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedGradingList'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/gradings/{id}/:
    get:
      operationId: gradings_retrieve
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - gradings
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Grading'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/gradings/what-if/:
    post:
      operationId: gradings_what_if_create
      description: Grade any readings. Nothing is stored.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      tags:
      - gradings
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/WhatIfRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Grade'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/holdings/:
    get:
      operationId: holdings_list
      description: Totals by client, warehouse, commodity and grade.
      parameters:
      - in: header
        name: Prefer
        schema:
          type: string
        description: With handling=strict, a query that would give `warnings` is a
          400.
      - in: query
        name: client
        schema:
          type: integer
      - in: query
        name: commodity
        schema:
          type: string
        description: Commodity
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - name: limit
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: outcome
        schema:
          type: string
          x-spec-enum-id: 8195ca0aafec413d
          enum:
          - accepted
          - discounted
          - incomplete
          - rejected
        description: |-
          Grade

          * `accepted` - Par or better
          * `discounted` - Discounted
          * `incomplete` - Incomplete
          * `rejected` - Rejected
      - in: query
        name: warehouse
        schema:
          type: integer
      tags:
      - holdings
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedHoldingList'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/holdings/{id}/:
    get:
      operationId: holdings_retrieve
      description: Totals by client, warehouse, commodity and grade.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - holdings
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Holding'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/holidays/:
    get:
      operationId: holidays_list
      description: Days, other than weekends, on which the exchange does not trade.
      parameters:
      - in: header
        name: Prefer
        schema:
          type: string
        description: With handling=strict, a query that would give `warnings` is a
          400.
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - in: query
        name: date
        schema:
          type: string
          format: date
      - name: limit
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: since
        schema:
          type: string
          format: date
      - in: query
        name: until
        schema:
          type: string
          format: date
      tags:
      - holidays
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedHolidayList'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/holidays/{id}/:
    get:
      operationId: holidays_retrieve
      description: Days, other than weekends, on which the exchange does not trade.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - holidays
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Holiday'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/imports/:
    get:
      operationId: imports_list
      description: Files of certificates, deposits, positions or prices. Poll while
        reading or saving.
      parameters:
      - in: header
        name: Prefer
        schema:
          type: string
        description: With handling=strict, a query that would give `warnings` is a
          400.
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - name: limit
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      tags:
      - imports
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedImportList'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
    post:
      operationId: imports_create
      description: Files of certificates, deposits, positions or prices. Poll while
        reading or saving.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      tags:
      - imports
      requestBody:
        content:
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/UploadRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Import'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/imports/{id}/:
    get:
      operationId: imports_retrieve
      description: Files of certificates, deposits, positions or prices. Poll while
        reading or saving.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - imports
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Import'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/imports/{id}/original/:
    get:
      operationId: imports_original_retrieve
      description: The file as it was sent.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - imports
      security:
      - token: []
      responses:
        '200':
          content:
            application/octet-stream:
              schema:
                type: string
                format: binary
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/imports/{id}/read-again/:
    post:
      operationId: imports_read_again_create
      description: Read it again, with what is sent changed.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - imports
      requestBody:
        content:
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/ReadingRequest'
          application/json:
            schema:
              $ref: '#/components/schemas/ReadingRequest'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Import'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/imports/{id}/save/:
    post:
      operationId: imports_save_create
      description: Save an import that is ready, all of it or none.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - imports
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Import'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/imports/template/:
    get:
      operationId: imports_template_retrieve
      description: A blank workbook to fill in.
      parameters:
      - in: query
        name: commodity
        schema:
          type: string
          maxLength: 16
      - in: query
        name: contract
        schema:
          type: string
          pattern: ^(20[0-9]{2}-(0[1-9]|1[0-2]))?$
          minLength: 1
      - in: query
        name: kind
        schema:
          enum:
          - certificates
          - deposits
          - opening-stock
          - clients
          - stock-count
          - positions
          - payments
          - spot-prices
          - closing-prices
          - holidays
          - discount-schedule
          type: string
          x-spec-enum-id: 30eead36eec23ef9
          minLength: 1
        description: |-
          * `certificates` - certificates
          * `deposits` - deposits
          * `opening-stock` - opening-stock
          * `clients` - clients
          * `stock-count` - stock-count
          * `positions` - positions
          * `payments` - payments
          * `spot-prices` - spot-prices
          * `closing-prices` - closing-prices
          * `holidays` - holidays
          * `discount-schedule` - discount-schedule
        required: true
      tags:
      - imports
      security:
      - token: []
      responses:
        '200':
          content:
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/intentions/:
    get:
      operationId: intentions_list
      description: '`lots` counts down as draws serve it.'
      parameters:
      - in: header
        name: Prefer
        schema:
          type: string
        description: With handling=strict, a query that would give `warnings` is a
          400.
      - in: query
        name: client
        schema:
          type: integer
      - in: query
        name: commodity
        schema:
          type: string
        description: Commodity
      - in: query
        name: contract
        schema:
          type: string
        description: Contract month
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - name: limit
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      tags:
      - intentions
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedIntentionList'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
    post:
      operationId: intentions_create
      description: Ask to take delivery. It replaces the client's last intention in
        that contract.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      tags:
      - intentions
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/NewIntentionRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Intention'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/intentions/{id}/:
    get:
      operationId: intentions_retrieve
      description: '`lots` counts down as draws serve it.'
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - intentions
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Intention'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/ledger/:
    get:
      operationId: ledger_list
      parameters:
      - in: header
        name: Prefer
        schema:
          type: string
        description: With handling=strict, a query that would give `warnings` is a
          400.
      - in: query
        name: commodity
        schema:
          type: string
        description: Commodity
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - name: limit
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: lot
        schema:
          type: integer
      - in: query
        name: since
        schema:
          type: string
          format: date
        description: From
      - in: query
        name: until
        schema:
          type: string
          format: date
        description: To
      tags:
      - ledger
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedLedgerEntryList'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/ledger/{id}/:
    get:
      operationId: ledger_retrieve
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - ledger
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/LedgerEntry'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/losses/:
    get:
      operationId: losses_list
      description: Found as a last truck left or, with no gate pass, written off.
        A gain is negative.
      parameters:
      - in: header
        name: Prefer
        schema:
          type: string
        description: With handling=strict, a query that would give `warnings` is a
          400.
      - in: query
        name: commodity
        schema:
          type: string
        description: Commodity
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - name: limit
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: lot
        schema:
          type: integer
      - in: query
        name: since
        schema:
          type: string
          format: date
        description: From
      - in: query
        name: until
        schema:
          type: string
          format: date
        description: To
      - in: query
        name: warehouse
        schema:
          type: integer
      tags:
      - losses
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedLossList'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/losses/{id}/:
    get:
      operationId: losses_retrieve
      description: Found as a last truck left or, with no gate pass, written off.
        A gain is negative.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - losses
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Loss'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/losses/{id}/reverse/:
    post:
      operationId: losses_reverse_create
      description: An officer reverses a write-off.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - losses
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ReasonRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Loss'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/lots/:
    get:
      operationId: lots_list
      description: A member's are those it holds now; a warehouse's, all that it has
        taken in.
      parameters:
      - in: header
        name: Prefer
        schema:
          type: string
        description: With handling=strict, a query that would give `warnings` is a
          400.
      - in: query
        name: client
        schema:
          type: integer
      - in: query
        name: commodity
        schema:
          type: string
        description: Commodity
      - in: query
        name: contract
        schema:
          type: string
        description: Contract month
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - in: query
        name: deposit
        schema:
          type: integer
      - in: query
        name: in_doubt
        schema:
          type: boolean
        description: In doubt
      - name: limit
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: number
        schema:
          type: string
      - in: query
        name: outcome
        schema:
          type: string
          x-spec-enum-id: 8195ca0aafec413d
          enum:
          - accepted
          - discounted
          - incomplete
          - rejected
        description: |-
          Grade

          * `accepted` - Par or better
          * `discounted` - Discounted
          * `incomplete` - Incomplete
          * `rejected` - Rejected
      - in: query
        name: q
        schema:
          type: string
        description: Lot, sample or vehicle
      - in: query
        name: status
        schema:
          type: string
          x-spec-enum-id: f30ac87e153fb082
          enum:
          - deposited
          - in_stock
          - reversed
          - sampled
          - tendered
          - withdrawing
          - withdrawn
          - written_off
        description: |-
          Status

          * `deposited` - Awaiting sample
          * `sampled` - With the lab
          * `in_stock` - In stock
          * `tendered` - Tendered
          * `withdrawing` - Being withdrawn
          * `withdrawn` - Withdrawn
          * `reversed` - Reversed
          * `written_off` - Written off
      - in: query
        name: warehouse
        schema:
          type: integer
      tags:
      - lots
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedLotList'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/lots/{id}/:
    get:
      operationId: lots_retrieve
      description: A member's are those it holds now; a warehouse's, all that it has
        taken in.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - lots
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Lot'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/lots/{id}/correct/:
    post:
      operationId: lots_correct_create
      description: Correct the weight by reversal.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - lots
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/WeighingRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Lot'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/lots/{id}/correct-client/:
    post:
      operationId: lots_correct_client_create
      description: It was entered for the wrong client.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - lots
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/RightClientRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ClientCorrection'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/lots/{id}/enwr/:
    post:
      operationId: lots_enwr_create
      description: Record its eNWR number.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - lots
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/EnwrRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Lot'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/lots/{id}/gate-checks/:
    post:
      operationId: lots_gate_checks_create
      description: Answer checks that a later version added.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - lots
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/GateChecksRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Lot'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/lots/{id}/history/:
    get:
      operationId: lots_history_retrieve
      description: Everything that happened to it, oldest first.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - lots
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/LotHistory'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/lots/{id}/hold/:
    post:
      operationId: lots_hold_create
      description: Place a hold.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - lots
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ReasonRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Encumbrance'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/lots/{id}/let-grade-stand/:
    post:
      operationId: lots_let_grade_stand_create
      description: An officer ends its doubts.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - lots
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ReasonRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Lot'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/lots/{id}/pledge/:
    post:
      operationId: lots_pledge_create
      description: Pledge it to a lender.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - lots
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PledgeRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Encumbrance'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/lots/{id}/request-test/:
    post:
      operationId: lots_request_test_create
      description: Ask for a retest or revalidation.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - lots
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/SampleWantedRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Lot'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/lots/{id}/retest/:
    post:
      operationId: lots_retest_create
      description: Send the reference sample to another lab.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - lots
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/RetestRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Sample'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/lots/{id}/reverse/:
    post:
      operationId: lots_reverse_create
      description: Reverse a deposit entered by mistake.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - lots
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ReasonRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Lot'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/lots/{id}/reweigh/:
    post:
      operationId: lots_reweigh_create
      description: Weigh again after topping up or trimming.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - lots
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/WeighingRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Lot'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/lots/{id}/sample/:
    post:
      operationId: lots_sample_create
      description: Draw a coded sample.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - lots
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/DrawRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Sample'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/lots/{id}/split/:
    post:
      operationId: lots_split_create
      description: Take new lots off it.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - lots
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/SplitRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SplitLots'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/lots/{id}/standing/:
    get:
      operationId: lots_standing_retrieve
      description: What you can do to it now, and why not the rest.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - lots
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Standing'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/lots/{id}/transfer/:
    post:
      operationId: lots_transfer_create
      description: Transfer it to another client.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - lots
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/TransferRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Lot'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/lots/{id}/undo-split/:
    post:
      operationId: lots_undo_split_create
      description: Put its latest split back.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - lots
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ReasonRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Lot'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/lots/{id}/write-off/:
    post:
      operationId: lots_write_off_create
      description: An officer writes off all or part of it.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - lots
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/WriteOffRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Loss'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/notices/:
    get:
      operationId: notices_list
      description: Your organisation's, for people to read.
      parameters:
      - in: header
        name: Prefer
        schema:
          type: string
        description: With handling=strict, a query that would give `warnings` is a
          400.
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - name: limit
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      tags:
      - notices
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedNoticeList'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/notices/{id}/:
    get:
      operationId: notices_retrieve
      description: Your organisation's, for people to read.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - notices
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Notice'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/notices/mail/:
    get:
      operationId: notices_mail_retrieve
      description: When you are mailed, and of what. The address is changed on the
        page, by password.
      tags:
      - notices
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/MailChoice'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
    post:
      operationId: notices_mail_create
      description: When you are mailed, and of what. The address is changed on the
        page, by password.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      tags:
      - notices
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/MailChoiceRequest'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/MailChoice'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/notices/mark-read/:
    post:
      operationId: notices_mark_read_create
      description: Mark all of them read, for you alone.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      tags:
      - notices
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                type: object
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/obligations/:
    get:
      operationId: obligations_list
      description: |-
        One for each client and delivery, supplement or closing. A negative sum is yours to pay.

        A correction changes `amount` and leaves `paid`, so an overpayment is a positive `open_amount`.
      parameters:
      - in: header
        name: Prefer
        schema:
          type: string
        description: With handling=strict, a query that would give `warnings` is a
          400.
      - in: query
        name: client
        schema:
          type: integer
      - in: query
        name: commodity
        schema:
          type: string
        description: Commodity
      - in: query
        name: contract
        schema:
          type: string
        description: Contract month
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - in: query
        name: delivery
        schema:
          type: integer
      - in: query
        name: due_on
        schema:
          type: string
          format: date
        description: Due on
      - name: limit
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: member
        schema:
          type: integer
      - in: query
        name: open
        schema:
          type: boolean
        description: Still open
      - in: query
        name: overdue
        schema:
          type: boolean
        description: Overdue
      tags:
      - obligations
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedObligationList'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/obligations/{id}/:
    get:
      operationId: obligations_retrieve
      description: |-
        One for each client and delivery, supplement or closing. A negative sum is yours to pay.

        A correction changes `amount` and leaves `paid`, so an overpayment is a positive `open_amount`.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - obligations
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Obligation'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/packets/:
    get:
      operationId: packets_list
      description: Each sample on a dispatch note.
      parameters:
      - in: header
        name: Prefer
        schema:
          type: string
        description: With handling=strict, a query that would give `warnings` is a
          400.
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - in: query
        name: dispatch
        schema:
          type: integer
      - name: limit
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: sample
        schema:
          type: integer
      - in: query
        name: state
        schema:
          type: string
          x-spec-enum-id: 3e0c36a62e6da1e3
          enum:
          - damaged
          - received
          - sent
        description: |-
          State

          * `sent` - Sent
          * `received` - Received
          * `damaged` - Damaged
      tags:
      - packets
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedPacketList'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/packets/{id}/:
    get:
      operationId: packets_retrieve
      description: Each sample on a dispatch note.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - packets
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Packet'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/packets/{id}/mark/:
    post:
      operationId: packets_mark_create
      description: The lab marks it received or damaged.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - packets
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/MarkRequest'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Packet'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/payments/:
    get:
      operationId: payments_list
      parameters:
      - in: header
        name: Prefer
        schema:
          type: string
        description: With handling=strict, a query that would give `warnings` is a
          400.
      - in: query
        name: bank_reference
        schema:
          type: string
        description: Bank reference
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - name: limit
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: member
        schema:
          type: integer
      - in: query
        name: since
        schema:
          type: string
          format: date
        description: From
      - in: query
        name: until
        schema:
          type: string
          format: date
        description: To
      tags:
      - payments
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedPaymentList'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
    post:
      operationId: payments_create
      description: An officer records one, against a reference or else the member's
        oldest dues.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      tags:
      - payments
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/NewPaymentRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Payment'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/payments/{id}/:
    get:
      operationId: payments_retrieve
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - payments
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Payment'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/positions/:
    get:
      operationId: positions_list
      description: In the contract's trading measure, MT or bales. A short is negative.
      parameters:
      - in: header
        name: Prefer
        schema:
          type: string
        description: With handling=strict, a query that would give `warnings` is a
          400.
      - in: query
        name: client
        schema:
          type: integer
      - in: query
        name: commodity
        schema:
          type: string
        description: Commodity
      - in: query
        name: contract
        schema:
          type: string
        description: Contract month
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - name: limit
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      tags:
      - positions
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedPositionList'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/positions/{id}/:
    get:
      operationId: positions_retrieve
      description: In the contract's trading measure, MT or bales. A short is negative.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - positions
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Position'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/printing/documents/:
    get:
      operationId: printing_documents_retrieve
      description: Their pages in one file. Only each document's own file keeps its
        signature.
      parameters:
      - in: query
        name: documents
        schema:
          type: string
          pattern: ^[0-9]+(,[0-9]+)*$
          minLength: 1
        description: Up to 200 ids, between commas.
        required: true
      tags:
      - printing
      security:
      - token: []
      responses:
        '200':
          content:
            application/pdf:
              schema:
                type: string
                format: binary
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/printing/labels/:
    get:
      operationId: printing_labels_retrieve
      description: A label for each copy of each sample.
      parameters:
      - in: query
        name: paper
        schema:
          enum:
          - a4-12
          - a4-24
          - roll
          type: string
          x-spec-enum-id: 6edbfb731bb1df53
          default: a4-12
          minLength: 1
        description: |-
          * `a4-12` - A4 sheet of 12, 100 × 44 mm
          * `a4-24` - A4 sheet of 24, 64 × 34 mm
          * `roll` - Roll, 100 × 50 mm
      - in: query
        name: samples
        schema:
          type: string
          pattern: ^[0-9]+(,[0-9]+)*$
          minLength: 1
        description: Up to 200 ids, between commas.
        required: true
      - in: query
        name: used
        schema:
          type: integer
          maximum: 23
          minimum: 0
          default: 0
        description: Labels already gone from the first sheet.
      tags:
      - printing
      security:
      - token: []
      responses:
        '200':
          content:
            application/pdf:
              schema:
                type: string
                format: binary
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/printing/stack-cards/:
    get:
      operationId: printing_stack_cards_retrieve
      description: A card for each lot's stack.
      parameters:
      - in: query
        name: lots
        schema:
          type: string
          pattern: ^[0-9]+(,[0-9]+)*$
          minLength: 1
        description: Up to 200 ids, between commas.
        required: true
      tags:
      - printing
      security:
      - token: []
      responses:
        '200':
          content:
            application/pdf:
              schema:
                type: string
                format: binary
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/samples/:
    get:
      operationId: samples_list
      parameters:
      - in: header
        name: Prefer
        schema:
          type: string
        description: With handling=strict, a query that would give `warnings` is a
          400.
      - in: query
        name: code
        schema:
          type: string
        description: Sample code
      - in: query
        name: commodity
        schema:
          type: string
        description: Commodity
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - name: limit
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: status
        schema:
          type: string
          x-spec-enum-id: e4f0d768979109a9
          enum:
          - accepted
          - cancelled
          - submitted
          - waiting
        description: |-
          Status

          * `waiting` - Waiting
          * `submitted` - Submitted
          * `accepted` - Accepted
          * `cancelled` - Cancelled
      tags:
      - samples
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedSampleList'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/samples/{id}/:
    get:
      operationId: samples_retrieve
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - samples
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Sample'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/samples/{id}/cancel/:
    post:
      operationId: samples_cancel_create
      description: Cancel a lost or spoiled sample.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - samples
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ReasonRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Sample'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/specifications/:
    get:
      operationId: specifications_list
      description: Every published version of each commodity's rules.
      parameters:
      - in: header
        name: Prefer
        schema:
          type: string
        description: With handling=strict, a query that would give `warnings` is a
          400.
      - in: query
        name: commodity
        schema:
          type: string
        description: Commodity
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - name: limit
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: version
        schema:
          type: integer
      tags:
      - specifications
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedSpecificationVersionList'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/specifications/{id}/:
    get:
      operationId: specifications_retrieve
      description: Every published version of each commodity's rules.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - specifications
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SpecificationVersion'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/specifications/{id}/file/:
    get:
      operationId: specifications_file_retrieve
      description: The file as it was published.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - specifications
      security:
      - token: []
      responses:
        '200':
          content:
            application/toml:
              schema:
                type: string
                format: binary
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/spot-prices/:
    get:
      operationId: spot_prices_list
      description: Each poll, in rupees for the quotation unit. A day's price is its
        last poll.
      parameters:
      - in: header
        name: Prefer
        schema:
          type: string
        description: With handling=strict, a query that would give `warnings` is a
          400.
      - in: query
        name: commodity
        schema:
          type: string
        description: Commodity
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - in: query
        name: date
        schema:
          type: string
          format: date
      - name: limit
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: since
        schema:
          type: string
          format: date
      - in: query
        name: until
        schema:
          type: string
          format: date
      tags:
      - spot-prices
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedSpotPriceList'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/spot-prices/{id}/:
    get:
      operationId: spot_prices_retrieve
      description: Each poll, in rupees for the quotation unit. A day's price is its
        last poll.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - spot-prices
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SpotPrice'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/stock-register/:
    get:
      operationId: stock_register_list
      description: Who held what at the end of a day; by default, today.
      parameters:
      - in: header
        name: Prefer
        schema:
          type: string
        description: With handling=strict, a query that would give `warnings` is a
          400.
      - in: query
        name: commodity
        schema:
          type: string
        description: Commodity
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - name: limit
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: 'on'
        schema:
          type: string
          format: date
        description: At the end of
      tags:
      - stock-register
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedRegisterLineList'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/tenders/:
    post:
      operationId: tenders_create
      description: Tender lots, all or none. Each becomes a delivery.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      tags:
      - tenders
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/TenderRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Tendered'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/trucks/:
    get:
      operationId: trucks_list
      description: With `status=in_yard`, those that wait for their second weighing.
      parameters:
      - in: header
        name: Prefer
        schema:
          type: string
        description: With handling=strict, a query that would give `warnings` is a
          400.
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - name: limit
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: number
        schema:
          type: string
      - in: query
        name: q
        schema:
          type: string
        description: Vehicle
      - in: query
        name: status
        schema:
          type: string
          x-spec-enum-id: 95b7d6d9448c8abf
          enum:
          - in_yard
          - left
          - sent_away
        description: |-
          Status

          * `in_yard` - In the yard
          * `left` - Weighed out
          * `sent_away` - Sent away
      - in: query
        name: warehouse
        schema:
          type: integer
      tags:
      - trucks
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedYardTruckList'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
    post:
      operationId: trucks_create
      description: Weigh a truck in. No stock moves yet.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      tags:
      - trucks
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/WeighInRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/YardTruck'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/trucks/{id}/:
    get:
      operationId: trucks_retrieve
      description: With `status=in_yard`, those that wait for their second weighing.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - trucks
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/YardTruck'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/trucks/{id}/correct/:
    post:
      operationId: trucks_correct_create
      description: Correct its first weighing.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - trucks
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/FirstWeighingCorrectionRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/YardTruck'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/trucks/{id}/load/:
    post:
      operationId: trucks_load_create
      description: Weigh it out loaded, which issues its gate pass.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - trucks
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/LoadingRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Departed'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/trucks/{id}/send-away/:
    post:
      operationId: trucks_send_away_create
      description: It leaves as it came.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - trucks
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ReasonRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/YardTruck'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/trucks/{id}/unload/:
    post:
      operationId: trucks_unload_create
      description: Weigh it out empty, which records its deposit.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - trucks
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/WeighOutRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Deposit'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/warehouses/:
    get:
      operationId: warehouses_list
      parameters:
      - in: header
        name: Prefer
        schema:
          type: string
        description: With handling=strict, a query that would give `warnings` is a
          400.
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - name: limit
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      tags:
      - warehouses
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedWarehouseList'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/warehouses/{id}/:
    get:
      operationId: warehouses_retrieve
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - warehouses
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Warehouse'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/webhook-messages/:
    get:
      operationId: webhook_messages_list
      description: 'The log: each message, with each attempt to send it.'
      parameters:
      - in: header
        name: Prefer
        schema:
          type: string
        description: With handling=strict, a query that would give `warnings` is a
          400.
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - name: limit
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: status
        schema:
          type: string
          x-spec-enum-id: afadd52b92d70a60
          enum:
          - delivered
          - failed
          - waiting
        description: |-
          Status

          * `waiting` - Waiting
          * `delivered` - Delivered
          * `failed` - Failed
      - in: query
        name: webhook
        schema:
          type: integer
      tags:
      - webhook-messages
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedWebhookMessageList'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/webhook-messages/{id}/:
    get:
      operationId: webhook_messages_retrieve
      description: 'The log: each message, with each attempt to send it.'
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - webhook-messages
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/WebhookMessage'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/webhook-messages/{id}/replay/:
    post:
      operationId: webhook_messages_replay_create
      description: Send it again, with the same `webhook-id`.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - webhook-messages
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/WebhookMessage'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/webhooks/:
    get:
      operationId: webhooks_list
      description: Addresses to which your organisation's events are sent, once an
        officer approves.
      parameters:
      - in: header
        name: Prefer
        schema:
          type: string
        description: With handling=strict, a query that would give `warnings` is a
          400.
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - name: limit
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: status
        schema:
          type: string
          x-spec-enum-id: c92e17feb263e5ae
          enum:
          - active
          - asked
          - declined
          - paused
        description: |-
          Status

          * `asked` - Awaiting approval
          * `active` - Active
          * `paused` - Paused
          * `declined` - Declined
      tags:
      - webhooks
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedWebhookList'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
    post:
      operationId: webhooks_create
      description: Ask for events to be sent to an address.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      tags:
      - webhooks
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/NewWebhookRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/WebhookWithSecret'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/webhooks/{id}/:
    get:
      operationId: webhooks_retrieve
      description: Addresses to which your organisation's events are sent, once an
        officer approves.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - webhooks
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Webhook'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
    delete:
      operationId: webhooks_destroy
      description: Remove it, with its log.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - webhooks
      security:
      - token: []
      responses:
        '204':
          description: No response body
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/webhooks/{id}/change/:
    post:
      operationId: webhooks_change_create
      description: Change what is sent.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - webhooks
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/WebhookChangeRequest'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Webhook'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/webhooks/{id}/decide/:
    post:
      operationId: webhooks_decide_create
      description: An officer approves or declines it.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - webhooks
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/WebhookDecisionRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Webhook'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/webhooks/{id}/pause/:
    post:
      operationId: webhooks_pause_create
      description: Stop sending. Nothing is lost meanwhile.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - webhooks
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Webhook'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/webhooks/{id}/replay/:
    post:
      operationId: webhooks_replay_create
      description: Send now all that is not delivered.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - webhooks
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/WebhookReplayRequest'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Webhook'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/webhooks/{id}/resume/:
    post:
      operationId: webhooks_resume_create
      description: Go on from where it stopped.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - webhooks
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Webhook'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/webhooks/{id}/rotate-secret/:
    post:
      operationId: webhooks_rotate_secret_create
      description: Make a new secret.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - webhooks
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/RotationRequest'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/WebhookWithSecret'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/webhooks/{id}/test/:
    post:
      operationId: webhooks_test_create
      description: Queue a test message. Fetch it from webhook-messages/ for the answer.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - webhooks
      security:
      - token: []
      responses:
        '202':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/WebhookMessage'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/weighings/:
    get:
      operationId: weighings_list
      description: Net is gross less tare, others and packaging. `moisture_from` is
        a certificate's id.
      parameters:
      - in: header
        name: Prefer
        schema:
          type: string
        description: With handling=strict, a query that would give `warnings` is a
          400.
      - in: query
        name: commodity
        schema:
          type: string
        description: Commodity
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - name: limit
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: lot
        schema:
          type: integer
      tags:
      - weighings
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedRecordedWeighingList'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/weighings/{id}/:
    get:
      operationId: weighings_retrieve
      description: Net is gross less tare, others and packaging. `moisture_from` is
        a certificate's id.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - weighings
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/RecordedWeighing'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/withdrawals/:
    get:
      operationId: withdrawals_list
      parameters:
      - in: header
        name: Prefer
        schema:
          type: string
        description: With handling=strict, a query that would give `warnings` is a
          400.
      - in: query
        name: commodity
        schema:
          type: string
        description: Commodity
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - name: limit
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: lot
        schema:
          type: integer
      - in: query
        name: number
        schema:
          type: string
      - in: query
        name: status
        schema:
          type: string
          x-spec-enum-id: f2f003407211867f
          enum:
          - assaying
          - cancelled
          - completed
          - ready
          - requested
        description: |-
          Status

          * `requested` - Awaiting outbound sample
          * `assaying` - With the lab
          * `ready` - Ready to load
          * `completed` - Completed
          * `cancelled` - Cancelled
      tags:
      - withdrawals
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedWithdrawalList'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
    post:
      operationId: withdrawals_create
      description: Request a withdrawal, which reserves its weight.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      tags:
      - withdrawals
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/NewWithdrawalRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Withdrawal'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/withdrawals/{id}/:
    get:
      operationId: withdrawals_retrieve
      parameters:
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - withdrawals
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Withdrawal'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/withdrawals/{id}/cancel/:
    post:
      operationId: withdrawals_cancel_create
      description: Free what has not left.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - withdrawals
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ReasonRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Withdrawal'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/withdrawals/{id}/gate-pass/:
    post:
      operationId: withdrawals_gate_pass_create
      description: Release one truck.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - withdrawals
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/TruckRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/GatePass'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/withdrawals/{id}/sample/:
    post:
      operationId: withdrawals_sample_create
      description: Draw the outbound sample.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - withdrawals
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/DrawRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Sample'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/withdrawals/{id}/waive-assay/:
    post:
      operationId: withdrawals_waive_assay_create
      description: Go without the outbound check.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          maxLength: 200
        description: Send the same key again to get the first answer, with nothing
          done twice.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - withdrawals
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ReasonRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Withdrawal'
          description: ''
        4XX:
          description: 400 bad input, 401 no token, 403 not your role, 404 not yours,
            409 refused, 429 too fast.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
components:
  schemas:
    Action:
      type: object
      properties:
        allowed:
          type: boolean
        code:
          type: string
          nullable: true
        message:
          type: string
          nullable: true
      required:
      - allowed
      - code
      - message
    AgreementRequest:
      type: object
      description: 'An unknown key is an error: a misspelt `quantity_kg` must not
        withdraw a whole lot.'
      properties:
        agreed:
          type: boolean
        reason:
          type: string
          maxLength: 6000
      required:
      - agreed
    Allocation:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        number:
          type: string
        commodity:
          type: string
        contract:
          type: string
        tender_date:
          type: string
          format: date
        seed:
          type: string
          maxLength: 64
        at:
          type: string
          format: date-time
      required:
      - commodity
      - contract
      - id
      - number
      - seed
      - tender_date
    Applied:
      type: object
      properties:
        obligation:
          type: integer
        amount:
          type: string
          format: decimal
          pattern: ^-?\d{0,14}(?:\.\d{0,2})?$
        confirms:
          type: integer
          nullable: true
      required:
      - amount
      - obligation
    ArrivalRequest:
      type: object
      description: 'An unknown key is an error: a misspelt `quantity_kg` must not
        withdraw a whole lot.'
      properties:
        contract:
          type: string
          pattern: ^(20[0-9]{2}-(0[1-9]|1[0-2]))?$
          minLength: 1
          description: By default, the nearest.
        slip:
          type: string
          maxLength: 40
        tare_kg:
          type: string
          format: decimal
          pattern: ^-?\d{0,9}(?:\.\d{0,3})?$
        gate_facts:
          type: object
          additionalProperties:
            type: string
            nullable: true
            maxLength: 60
          description: 'The specification''s gate checks, as {"small_seed": "yes"}.'
        market_price:
          type: string
          format: decimal
          pattern: ^-?\d{0,7}(?:\.\d{0,2})?$
        remarks:
          type: string
          maxLength: 6000
        lots:
          type: array
          items:
            $ref: '#/components/schemas/LotEntryRequest'
        warehouse:
          type: integer
          minimum: 1
          format: int64
        client:
          type: integer
          minimum: 1
          format: int64
        commodity:
          type: string
          minLength: 1
          maxLength: 16
        arrived_on:
          type: string
          format: date
        vehicle:
          type: string
          minLength: 1
          maxLength: 20
        gross_kg:
          type: string
          format: decimal
          pattern: ^-?\d{0,9}(?:\.\d{0,3})?$
        others_kg:
          type: string
          format: decimal
          pattern: ^-?\d{0,9}(?:\.\d{0,3})?$
          description: 'To record a reversed lot again: the truck''s other lots.'
      required:
      - client
      - commodity
      - gross_kg
      - lots
      - tare_kg
      - vehicle
      - warehouse
    Attempt:
      type: object
      properties:
        at:
          type: string
          format: date-time
        http_status:
          type: integer
          nullable: true
        outcome:
          type: string
          maxLength: 300
        milliseconds:
          type: integer
      required:
      - milliseconds
      - outcome
    Audit:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        number:
          type: string
        opened_at:
          type: string
          format: date-time
        status:
          enum:
          - counting
          - completed
          - cancelled
          type: string
          description: |-
            * `counting` - Counting
            * `completed` - Completed
            * `cancelled` - Cancelled
          x-spec-enum-id: 420cc493f102d5f7
          default: counting
        ended_on:
          type: string
          format: date
          nullable: true
        auditor:
          type: string
          title: Counted by
          maxLength: 200
        remarks:
          type: string
          maxLength: 6000
        warehouse:
          type: integer
        sheet:
          type: integer
          nullable: true
        report:
          type: integer
          nullable: true
      required:
      - id
      - number
      - warehouse
    BuyerRequest:
      type: object
      description: 'An unknown key is an error: a misspelt `quantity_kg` must not
        withdraw a whole lot.'
      properties:
        buyer:
          type: integer
          minimum: 1
          format: int64
      required:
      - buyer
    CashSettlement:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        commodity:
          type: string
        contract:
          type: string
        client:
          type: integer
        quantity_kg:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,3})?$
        last_price:
          type: string
          format: decimal
          pattern: ^-?\d{0,7}(?:\.\d{0,2})?$
        fsp:
          type: string
          format: decimal
          pattern: ^-?\d{0,7}(?:\.\d{0,2})?$
        amount:
          type: string
          format: decimal
          pattern: ^-?\d{0,14}(?:\.\d{0,2})?$
        working:
          type: string
          maxLength: 300
        current:
          type: boolean
      required:
      - amount
      - client
      - commodity
      - contract
      - fsp
      - id
      - last_price
      - quantity_kg
      - working
    Certificate:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        number:
          type: string
          maxLength: 80
        sample:
          type: string
        commodity:
          type: string
        lab:
          type: string
        sampled_on:
          type: string
          format: date
        tested_on:
          type: string
          format: date
        valid_until:
          type: string
          format: date
        method:
          type: string
          maxLength: 200
        signatory:
          type: string
          maxLength: 200
        remarks:
          type: string
          maxLength: 6000
        readings:
          type: object
          additionalProperties:
            type: string
          readOnly: true
        as_received:
          type: object
          additionalProperties: {}
          description: Each reading's unrounded value, its text and its cell.
        warnings:
          type: array
          items:
            type: string
        outcome:
          enum:
          - accepted
          - discounted
          - incomplete
          - rejected
          type: string
          description: |-
            * `accepted` - Accepted
            * `discounted` - Discounted
            * `incomplete` - Incomplete
            * `rejected` - Rejected
          x-spec-enum-id: 8195ca0aafec413d
        status:
          enum:
          - submitted
          - accepted
          - returned
          - superseded
          type: string
          description: |-
            * `submitted` - Submitted
            * `accepted` - Accepted
            * `returned` - Returned
            * `superseded` - Superseded
          x-spec-enum-id: 2ce934758c2dd72e
        return_reason:
          type: string
        superseded_by:
          type: integer
          nullable: true
        submitted_at:
          type: string
          format: date-time
        digest:
          type: string
          maxLength: 64
      required:
      - as_received
      - commodity
      - digest
      - id
      - lab
      - method
      - number
      - outcome
      - readings
      - sample
      - sampled_on
      - signatory
      - status
      - submitted_at
      - tested_on
      - valid_until
      - warnings
    Check:
      type: object
      properties:
        name:
          type: string
        passed:
          type: boolean
        working:
          type: string
      required:
      - name
      - passed
      - working
    Claim:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        number:
          type: string
        kind:
          enum:
          - quality
          - weight
          type: string
          description: |-
            * `quality` - Quality
            * `weight` - Weight
          x-spec-enum-id: e29c50861fe0b3e5
        withdrawal:
          type: integer
          nullable: true
        lot:
          type: integer
        quantity_kg:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,3})?$
        opened_at:
          type: string
          format: date-time
        exceeded:
          type: array
          items:
            type: string
        difference:
          type: string
          format: decimal
          pattern: ^-?\d{0,14}(?:\.\d{0,2})?$
          nullable: true
        working:
          type: string
        status:
          enum:
          - open
          - upheld
          - dismissed
          - void
          type: string
          description: |-
            * `open` - Open
            * `upheld` - Upheld
            * `dismissed` - Dismissed
            * `void` - Void
          x-spec-enum-id: 7344da370c1006b6
        awarded:
          type: string
          format: decimal
          pattern: ^-?\d{0,14}(?:\.\d{0,2})?$
          nullable: true
        decision:
          type: string
        decided_at:
          type: string
          format: date-time
          nullable: true
      required:
      - exceeded
      - id
      - lot
      - number
      - quantity_kg
      - working
    Client:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        reference:
          type: string
        code:
          type: string
          pattern: ^[A-Z0-9][A-Z0-9_-]*$
          maxLength: 20
        name:
          type: string
          maxLength: 200
        address:
          type: string
          maxLength: 500
        gstin:
          type: string
          maxLength: 15
        active:
          type: boolean
      required:
      - code
      - id
      - name
      - reference
    ClientChangeRequest:
      type: object
      description: 'An unknown key is an error: a misspelt `quantity_kg` must not
        withdraw a whole lot.'
      properties:
        name:
          type: string
          minLength: 1
          maxLength: 200
        address:
          type: string
          maxLength: 500
        gstin:
          type: string
          maxLength: 15
        pan:
          type: string
          maxLength: 10
        reason:
          type: string
          maxLength: 6000
    ClientCorrection:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        lot:
          type: integer
        wrong:
          type: string
        right:
          type: string
        reason:
          type: string
          maxLength: 6000
        asked_at:
          type: string
          format: date-time
        status:
          enum:
          - asked
          - agreed
          - declined
          type: string
          description: |-
            * `asked` - Awaiting agreement
            * `agreed` - Agreed
            * `declined` - Declined
          x-spec-enum-id: 405797d03712af61
          default: asked
        decision:
          type: string
      required:
      - id
      - lot
      - reason
      - right
      - wrong
    ClosingPrice:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        commodity:
          type: string
        contract:
          type: string
        date:
          type: string
          format: date
        price:
          type: string
          format: decimal
          pattern: ^-?\d{0,7}(?:\.\d{0,2})?$
      required:
      - commodity
      - contract
      - date
      - id
      - price
    CompletionRequest:
      type: object
      description: 'An unknown key is an error: a misspelt `quantity_kg` must not
        withdraw a whole lot.'
      properties:
        auditor:
          type: string
          minLength: 1
          maxLength: 200
        remarks:
          type: string
          maxLength: 6000
      required:
      - auditor
    Contract:
      type: object
      properties:
        id:
          type: integer
        commodity:
          type: string
        month:
          type: string
        name:
          type: string
        settlement:
          enum:
          - delivery
          - cash
          type: string
          description: |-
            * `delivery` - delivery
            * `cash` - cash
          x-spec-enum-id: 9af6eb142538e03c
        specification_version:
          type: integer
        stage:
          type: string
        opens:
          type: string
          format: date
          nullable: true
        tender_days:
          type: array
          items:
            type: string
            format: date
        expiry:
          type: string
          format: date
        final_pay_in:
          type: string
          format: date
        fsp:
          type: string
          nullable: true
        fsp_working:
          type: string
          nullable: true
        differentials:
          type: object
          additionalProperties:
            type: string
        schedule:
          type: array
          items:
            type: object
            additionalProperties: {}
          nullable: true
      required:
      - commodity
      - differentials
      - expiry
      - final_pay_in
      - fsp
      - fsp_working
      - id
      - month
      - name
      - opens
      - schedule
      - settlement
      - specification_version
      - stage
      - tender_days
    CountLine:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        differs:
          type: boolean
          readOnly: true
        book_packages:
          type: integer
        book_kg:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,3})?$
        found_packages:
          type: integer
          nullable: true
        found_kg:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,3})?$
          nullable: true
        remarks:
          type: string
          maxLength: 200
        lot:
          type: integer
        hold:
          type: integer
          nullable: true
      required:
      - book_kg
      - book_packages
      - differs
      - id
      - lot
    CountLines:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/CountLine'
        next:
          type: string
          format: uri
          nullable: true
      required:
      - next
      - results
    CountsRequest:
      type: object
      description: 'An unknown key is an error: a misspelt `quantity_kg` must not
        withdraw a whole lot.'
      properties:
        counts:
          type: array
          items:
            $ref: '#/components/schemas/FoundRequest'
      required:
      - counts
    DecisionRequest:
      type: object
      description: 'An unknown key is an error: a misspelt `quantity_kg` must not
        withdraw a whole lot.'
      properties:
        reason:
          type: string
          minLength: 1
          maxLength: 6000
        upheld:
          type: boolean
        awarded:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,2})?$
      required:
      - reason
      - upheld
    Default:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        number:
          type: string
        commodity:
          type: string
        contract:
          type: string
        date:
          type: string
          format: date
        side:
          enum:
          - seller
          - buyer
          type: string
          description: |-
            * `seller` - Seller
            * `buyer` - Buyer
          x-spec-enum-id: 39d40313b5bea194
        defaulter:
          type: string
        quantity_kg:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,3})?$
        count:
          type: integer
        total:
          type: string
          format: decimal
          pattern: ^-?\d{0,14}(?:\.\d{0,2})?$
        fund:
          type: string
          format: decimal
          pattern: ^-?\d{0,14}(?:\.\d{0,2})?$
        corporation:
          type: string
          format: decimal
          pattern: ^-?\d{0,14}(?:\.\d{0,2})?$
        counterparty:
          type: string
          format: decimal
          pattern: ^-?\d{0,14}(?:\.\d{0,2})?$
        lines:
          type: array
          items:
            $ref: '#/components/schemas/Step'
        shares:
          type: array
          items:
            $ref: '#/components/schemas/Share'
          readOnly: true
        current:
          type: boolean
        by_officer:
          type: boolean
        corrects:
          type: integer
          nullable: true
        waiver:
          type: string
      required:
      - commodity
      - contract
      - corporation
      - count
      - counterparty
      - date
      - defaulter
      - fund
      - id
      - lines
      - number
      - quantity_kg
      - shares
      - side
      - total
    Delivery:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        number:
          type: string
        lot:
          type: integer
        weighing:
          type: integer
        commodity:
          type: string
        contract:
          type: string
        tender_date:
          type: string
          format: date
        status:
          enum:
          - tendered
          - allocated
          - settled
          - cancelled
          - defaulted
          type: string
          description: |-
            * `tendered` - Tendered
            * `allocated` - Allocated
            * `settled` - Settled
            * `cancelled` - Cancelled
            * `defaulted` - Buyer defaulted
          x-spec-enum-id: 1e32a2d330422a11
          default: tendered
        seller:
          type: string
        buyer:
          type: string
          nullable: true
        total:
          type: string
          format: decimal
          readOnly: true
          nullable: true
          description: After any supplementary settlement.
        supplement_due:
          type: boolean
        settlements:
          type: array
          items:
            $ref: '#/components/schemas/Settlement'
        amount_due:
          type: string
          format: decimal
          readOnly: true
          nullable: true
          description: In all, once it has a buyer and a price.
        lines:
          type: array
          items:
            $ref: '#/components/schemas/Step'
          readOnly: true
          nullable: true
        pay_in:
          type: string
          format: date
          nullable: true
        unpaid:
          type: string
          format: decimal
          readOnly: true
          nullable: true
          description: What the buyer has still to pay, with any supplement.
        overdue:
          type: boolean
        report:
          type: integer
          nullable: true
          description: The current report's document id.
        allocation:
          type: integer
          nullable: true
        warnings:
          type: array
          items:
            type: string
          readOnly: true
          description: What was unusual in the figures. They were recorded as given.
      required:
      - amount_due
      - buyer
      - commodity
      - contract
      - id
      - lines
      - lot
      - number
      - overdue
      - pay_in
      - report
      - seller
      - settlements
      - supplement_due
      - tender_date
      - total
      - unpaid
      - warnings
      - weighing
    Departed:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/GatePass'
        warnings:
          type: array
          items:
            type: string
          readOnly: true
          description: What was unusual in the figures. They were recorded as given.
      required:
      - results
      - warnings
    DepartureRequest:
      type: object
      description: 'An unknown key is an error: a misspelt `quantity_kg` must not
        withdraw a whole lot.'
      properties:
        gross_kg:
          type: string
          format: decimal
          pattern: ^-?\d{0,9}(?:\.\d{0,3})?$
        loads:
          type: array
          items:
            $ref: '#/components/schemas/LoadRequest'
        reason:
          type: string
          maxLength: 6000
        vehicle:
          type: string
          minLength: 1
          maxLength: 20
        tare_kg:
          type: string
          format: decimal
          pattern: ^-?\d{0,9}(?:\.\d{0,3})?$
      required:
      - gross_kg
      - loads
      - tare_kg
      - vehicle
    Deposit:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        number:
          type: string
        date:
          type: string
          format: date
        warehouse:
          type: integer
        client:
          type: integer
        commodity:
          type: string
        contract:
          type: string
        vehicle:
          type: string
          maxLength: 20
        slip:
          type: string
          title: Weighbridge slip
          maxLength: 40
        gross_kg:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,3})?$
        tare_kg:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,3})?$
        market_price:
          type: string
          format: decimal
          pattern: ^-?\d{0,7}(?:\.\d{0,2})?$
          nullable: true
        opening_stock:
          type: boolean
        remarks:
          type: string
          maxLength: 6000
        lots:
          type: array
          items:
            type: integer
        warnings:
          type: array
          items:
            type: string
          readOnly: true
          description: What was unusual in the figures. They were recorded as given.
      required:
      - client
      - commodity
      - contract
      - date
      - gross_kg
      - id
      - lots
      - number
      - tare_kg
      - warehouse
      - warnings
    Differential:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        commodity:
          type: string
        contract:
          type: string
        centre:
          type: string
          maxLength: 200
        amount:
          type: string
          format: decimal
          pattern: ^-?\d{0,7}(?:\.\d{0,2})?$
          description: ₹ for each quotation unit; a discount is negative.
      required:
      - amount
      - centre
      - commodity
      - contract
      - id
    Dispatch:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        number:
          type: string
        sender:
          type: string
        lab:
          type: string
        carrier:
          type: string
          maxLength: 200
        sent_at:
          type: string
          format: date-time
        packets:
          type: array
          items:
            $ref: '#/components/schemas/Packet'
      required:
      - id
      - lab
      - number
      - packets
      - sender
    Dispatched:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Dispatch'
      required:
      - results
    Document:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        kind:
          enum:
          - receipt
          - delivery
          - supplement
          - outbound
          - gate_pass
          - statement
          - gate_slip
          - count
          - audit
          type: string
          description: |-
            * `receipt` - Deposit receipt
            * `delivery` - Delivery report
            * `supplement` - Supplementary delivery report
            * `outbound` - Outbound report
            * `gate_pass` - Gate pass
            * `statement` - Settlement statement
            * `gate_slip` - Gate slip
            * `count` - Count sheet
            * `audit` - Stock audit report
          x-spec-enum-id: b5a6591c8446f04c
        number:
          type: string
          maxLength: 80
        issued_at:
          type: string
          format: date-time
        status:
          enum:
          - valid
          - superseded
          - cancelled
          type: string
          description: |-
            * `valid` - Valid
            * `superseded` - Superseded
            * `cancelled` - Cancelled
          x-spec-enum-id: 9f6ca3259d56f35c
          default: valid
        valid_until:
          type: string
          format: date
          nullable: true
        lot:
          type: integer
          nullable: true
        sha256:
          type: string
          nullable: true
      required:
      - id
      - issued_at
      - kind
      - number
      - sha256
    DrawRequest:
      type: object
      description: 'An unknown key is an error: a misspelt `quantity_kg` must not
        withdraw a whole lot.'
      properties:
        lab:
          type: string
          minLength: 1
          description: Its code, from empanelments/.
        copies:
          type: integer
          maximum: 12
          minimum: 4
          default: 4
        seals:
          type: string
          maxLength: 200
        witness:
          type: string
          maxLength: 200
      required:
      - lab
    Empanelment:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        lab:
          type: string
        name:
          type: string
        commodity:
          type: string
          maxLength: 16
        valid_from:
          type: string
          format: date
        valid_until:
          type: string
          format: date
      required:
      - commodity
      - id
      - lab
      - name
      - valid_from
      - valid_until
    Encumbrance:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        lot:
          type: integer
        kind:
          enum:
          - hold
          - pledge
          type: string
          description: |-
            * `hold` - Hold
            * `pledge` - Pledge
          x-spec-enum-id: 9f364129b89dd002
        owner:
          type: string
          description: Who placed it.
        lender:
          type: string
          maxLength: 200
        amount:
          type: string
          format: decimal
          pattern: ^-?\d{0,14}(?:\.\d{0,2})?$
          nullable: true
        reason:
          type: string
          maxLength: 6000
        placed_at:
          type: string
          format: date-time
        released_at:
          type: string
          format: date-time
          nullable: true
        release_reason:
          type: string
      required:
      - id
      - kind
      - lot
      - owner
    EnwrRequest:
      type: object
      description: 'An unknown key is an error: a misspelt `quantity_kg` must not
        withdraw a whole lot.'
      properties:
        enwr_number:
          type: string
          maxLength: 60
      required:
      - enwr_number
    Error:
      type: object
      properties:
        error:
          $ref: '#/components/schemas/ErrorDetail'
      required:
      - error
    ErrorDetail:
      type: object
      properties:
        code:
          type: string
        message:
          type: string
        problems:
          type: array
          items:
            $ref: '#/components/schemas/Problem'
      required:
      - code
      - message
      - problems
    Event:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        at:
          type: string
          format: date-time
        kind:
          type: string
          description: One of event-kinds/. Later releases add more.
        data:
          type: object
          additionalProperties: {}
      required:
      - data
      - id
      - kind
    EventKind:
      type: object
      properties:
        kind:
          type: string
        meaning:
          type: string
        told:
          type: string
          description: Who gets it, besides the exchange.
        data:
          type: object
          additionalProperties:
            type: string
          description: What each key holds.
        sometimes:
          type: array
          items:
            type: string
          description: The keys of `data` that may be absent.
      required:
      - data
      - kind
      - meaning
      - sometimes
      - told
    EventKinds:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/EventKind'
        next:
          type: string
          format: uri
          nullable: true
      required:
      - next
      - results
    ExposureRequest:
      type: object
      description: 'An unknown key is an error: a misspelt `quantity_kg` must not
        withdraw a whole lot.'
      properties:
        quantity:
          type: string
          format: decimal
          pattern: ^-?\d{0,9}(?:\.\d{0,3})?$
          description: A short is negative.
        price:
          type: string
          format: decimal
          pattern: ^-?\d{0,7}(?:\.\d{0,2})?$
        var_pct:
          type: string
          format: decimal
          pattern: ^-?\d{0,3}(?:\.\d{0,4})?$
        five_day_var_pct:
          type: string
          format: decimal
          pattern: ^-?\d{0,3}(?:\.\d{0,4})?$
        tendered:
          type: string
          format: decimal
          pattern: ^-?\d{0,9}(?:\.\d{0,3})?$
          description: How much of a short has been tendered.
        open_interest:
          type: string
          format: decimal
          pattern: ^-?\d{0,9}(?:\.\d{0,3})?$
          description: The whole market's. Needed while a concentration margin is
            announced.
      required:
      - price
      - quantity
      - var_pct
    Feed:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Event'
        next:
          type: string
          format: uri
          nullable: true
          description: Null once you have caught up.
        cursor:
          type: string
          description: Keep this, and send it to carry on later.
        warnings:
          type: array
          items:
            type: string
          description: Parts of the query that were not understood, and so did not
            narrow the list.
      required:
      - cursor
      - next
      - results
    Finding:
      type: object
      properties:
        parameter:
          type: string
        label:
          type: string
        unit:
          type: string
        reading:
          type: string
          nullable: true
        limit:
          type: string
        band:
          enum:
          - premium
          - par
          - discount
          - reject
          - missing
          type: string
          description: |-
            * `premium` - premium
            * `par` - par
            * `discount` - discount
            * `reject` - reject
            * `missing` - missing
          x-spec-enum-id: 98cc908e65a497a7
        effect:
          type: string
        discount_pct:
          type: string
          nullable: true
      required:
      - band
      - discount_pct
      - effect
      - label
      - limit
      - parameter
      - reading
      - unit
    FirstWeighingCorrectionRequest:
      type: object
      description: 'An unknown key is an error: a misspelt `quantity_kg` must not
        withdraw a whole lot.'
      properties:
        vehicle:
          type: string
          minLength: 1
          maxLength: 20
        first_kg:
          type: string
          format: decimal
          pattern: ^-?\d{0,9}(?:\.\d{0,3})?$
          description: Its gross if it brings goods, its tare if it collects.
        reason:
          type: string
          minLength: 1
          maxLength: 6000
      required:
      - first_kg
      - reason
      - vehicle
    FoundRequest:
      type: object
      description: 'An unknown key is an error: a misspelt `quantity_kg` must not
        withdraw a whole lot.'
      properties:
        lot:
          type: integer
          maximum: 9223372036854775807
          minimum: 1
          format: int64
        packages:
          type: integer
          maximum: 100000
          minimum: 0
        net_kg:
          type: string
          format: decimal
          pattern: ^-?\d{0,9}(?:\.\d{0,3})?$
          description: Only if the lot was weighed.
        remarks:
          type: string
          maxLength: 200
      required:
      - lot
      - packages
    Funds:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/FundsDay'
        next:
          type: string
          format: uri
          nullable: true
      required:
      - next
      - results
    FundsDay:
      type: object
      properties:
        due_on:
          type: string
          format: date
        member:
          type: integer
        name:
          type: string
        pays:
          type: string
          format: decimal
          readOnly: true
          description: Negative, or nil.
        receives:
          type: string
          format: decimal
          readOnly: true
        to_pay:
          type: string
          format: decimal
          readOnly: true
          description: What is still open of `pays`.
        to_receive:
          type: string
          format: decimal
          readOnly: true
        state:
          enum:
          - open
          - overdue
          - paid
          type: string
          description: |-
            * `open` - open
            * `overdue` - overdue
            * `paid` - paid
          x-spec-enum-id: 46036b22c68f9feb
      required:
      - due_on
      - member
      - name
      - pays
      - receives
      - state
      - to_pay
      - to_receive
    GateChecksRequest:
      type: object
      description: 'An unknown key is an error: a misspelt `quantity_kg` must not
        withdraw a whole lot.'
      properties:
        gate_facts:
          type: object
          additionalProperties:
            type: string
            nullable: true
            maxLength: 60
        reason:
          type: string
          maxLength: 6000
      required:
      - gate_facts
    GatePass:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        number:
          type: string
        withdrawal:
          type: integer
        at:
          type: string
          format: date-time
        vehicle:
          type: string
          maxLength: 20
        gross_kg:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,3})?$
        tare_kg:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,3})?$
        others_kg:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,3})?$
        packaging_kg:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,3})?$
        net_kg:
          type: string
          format: decimal
          readOnly: true
          description: Of this withdrawal's lot.
        packages:
          type: integer
        reversed:
          type: boolean
        document:
          type: integer
          nullable: true
        warnings:
          type: array
          items:
            type: string
          readOnly: true
          description: What was unusual in the figures. They were recorded as given.
      required:
      - gross_kg
      - id
      - net_kg
      - number
      - packages
      - packaging_kg
      - tare_kg
      - vehicle
      - warnings
      - withdrawal
    Grade:
      type: object
      properties:
        commodity:
          type: string
        contract:
          type: string
        specification_version:
          type: integer
        outcome:
          enum:
          - accepted
          - discounted
          - incomplete
          - rejected
          type: string
          description: |-
            * `accepted` - accepted
            * `discounted` - discounted
            * `incomplete` - incomplete
            * `rejected` - rejected
          x-spec-enum-id: 7bd8f04e5a708ba9
        failed:
          type: array
          items:
            type: string
        missing:
          type: array
          items:
            type: string
        discount_pct:
          type: string
          nullable: true
          description: Net; negative for a premium.
        rupee_adjustments:
          type: array
          items:
            $ref: '#/components/schemas/RupeeAdjustment'
        price_terms:
          type: array
          items:
            type: string
        net_kg:
          type: string
          nullable: true
        credited_kg:
          type: string
          nullable: true
        readings:
          type: object
          additionalProperties:
            type: string
        findings:
          type: array
          items:
            $ref: '#/components/schemas/Finding'
        weight_steps:
          type: array
          items:
            $ref: '#/components/schemas/Step'
        warnings:
          type: array
          items:
            type: string
        assumed:
          type: array
          items:
            type: string
      required:
      - assumed
      - commodity
      - contract
      - credited_kg
      - discount_pct
      - failed
      - findings
      - missing
      - net_kg
      - outcome
      - readings
      - specification_version
      - warnings
      - weight_steps
    Grading:
      type: object
      properties:
        commodity:
          type: string
        contract:
          type: string
        specification_version:
          type: integer
        outcome:
          enum:
          - accepted
          - discounted
          - incomplete
          - rejected
          type: string
          description: |-
            * `accepted` - accepted
            * `discounted` - discounted
            * `incomplete` - incomplete
            * `rejected` - rejected
          x-spec-enum-id: 7bd8f04e5a708ba9
        failed:
          type: array
          items:
            type: string
        missing:
          type: array
          items:
            type: string
        discount_pct:
          type: string
          nullable: true
          description: Net; negative for a premium.
        rupee_adjustments:
          type: array
          items:
            $ref: '#/components/schemas/RupeeAdjustment'
        price_terms:
          type: array
          items:
            type: string
        net_kg:
          type: string
          nullable: true
        credited_kg:
          type: string
          nullable: true
        readings:
          type: object
          additionalProperties:
            type: string
        findings:
          type: array
          items:
            $ref: '#/components/schemas/Finding'
        weight_steps:
          type: array
          items:
            $ref: '#/components/schemas/Step'
        warnings:
          type: array
          items:
            type: string
        assumed:
          type: array
          items:
            type: string
        id:
          type: integer
        lot:
          type: integer
        weighing:
          type: integer
        certificate:
          type: integer
        at:
          type: string
          format: date-time
      required:
      - assumed
      - at
      - certificate
      - commodity
      - contract
      - credited_kg
      - discount_pct
      - failed
      - findings
      - id
      - lot
      - missing
      - net_kg
      - outcome
      - readings
      - specification_version
      - warnings
      - weighing
      - weight_steps
    HeldRequest:
      type: object
      description: 'An unknown key is an error: a misspelt `quantity_kg` must not
        withdraw a whole lot.'
      properties:
        level:
          enum:
          - client
          - member
          type: string
          description: |-
            * `client` - client
            * `member` - member
          x-spec-enum-id: 1d73ccbb5f1fcc05
        overall:
          type: string
          format: decimal
          pattern: ^-?\d{0,9}(?:\.\d{0,3})?$
          description: Across all of the commodity's contracts.
        near_month:
          type: string
          format: decimal
          pattern: ^-?\d{0,9}(?:\.\d{0,3})?$
          default: '0.000'
          description: In the contract whose expiry month has begun.
        open_interest:
          type: string
          format: decimal
          pattern: ^-?\d{0,9}(?:\.\d{0,3})?$
          default: '0.000'
          description: The whole market's.
        client:
          type: integer
          minimum: 1
          format: int64
          description: To allow for its exemption as a hedger.
      required:
      - level
      - overall
    History:
      type: object
      properties:
        id:
          type: integer
        at:
          type: string
          format: date-time
        action:
          type: string
        summary:
          type: string
        actor:
          type: string
        reason:
          type: string
        hash:
          type: string
      required:
      - action
      - actor
      - at
      - hash
      - id
      - reason
      - summary
    Hit:
      type: object
      properties:
        kind:
          type: string
          description: Such as lot, sample or gate_pass.
        id:
          type: integer
        name:
          type: string
        detail:
          type: string
      required:
      - detail
      - id
      - kind
      - name
    Hits:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Hit'
        next:
          type: string
          format: uri
          nullable: true
      required:
      - next
      - results
    Holding:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        client:
          type: integer
        client_reference:
          type: string
        warehouse:
          type: integer
        centre:
          type: string
        commodity:
          type: string
          maxLength: 16
        outcome:
          enum:
          - accepted
          - discounted
          - incomplete
          - rejected
          - ''
          type: string
          description: |-
            * `accepted` - Accepted
            * `discounted` - Discounted
            * `incomplete` - Incomplete
            * `rejected` - Rejected
          x-spec-enum-id: 8195ca0aafec413d
        lots:
          type: integer
        physical_kg:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,3})?$
        credited_kg:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,3})?$
        reserved_kg:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,3})?$
        deliverable_kg:
          type: string
          format: decimal
          readOnly: true
      required:
      - centre
      - client
      - client_reference
      - commodity
      - deliverable_kg
      - id
      - warehouse
    Holiday:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        date:
          type: string
          format: date
        name:
          type: string
          maxLength: 200
      required:
      - date
      - id
      - name
    Import:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        kind:
          type: string
          maxLength: 30
        name:
          type: string
        sha256:
          type: string
        status:
          enum:
          - reading
          - ready
          - failed
          - scan
          - saving
          - saved
          type: string
          description: |-
            * `reading` - Reading
            * `ready` - Ready to save
            * `failed` - Needs fixing
            * `scan` - A scan, for typing
            * `saving` - Saving
            * `saved` - Saved
          x-spec-enum-id: ec7432a951ded2d2
        progress:
          type: integer
        created_at:
          type: string
          format: date-time
        report:
          type: object
          additionalProperties: {}
          description: How each column was read, notes, warnings, problems and grades.
      required:
      - id
      - kind
      - name
      - report
      - sha256
    Intention:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        commodity:
          type: string
        contract:
          type: string
        lots:
          type: integer
        centre:
          type: string
          title: Preferred centre
          maxLength: 200
        client:
          type: integer
      required:
      - client
      - commodity
      - contract
      - id
      - lots
    LedgerEntry:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        position:
          type: integer
        at:
          type: string
          format: date-time
        date:
          type: string
          format: date
        kind:
          enum:
          - deposit
          - credit
          - regrade
          - reweigh
          - title_out
          - title_in
          - withdrawal
          - storage
          - write_off
          - split
          - client
          - reversal
          type: string
          description: |-
            * `deposit` - Deposit
            * `credit` - Credit
            * `regrade` - Regrade
            * `reweigh` - Weighed again
            * `title_out` - Title out
            * `title_in` - Title in
            * `withdrawal` - Withdrawal
            * `storage` - Loss or gain in store
            * `write_off` - Written off
            * `split` - Split
            * `client` - Client corrected
            * `reversal` - Reversal
          x-spec-enum-id: 3ebc036d858bed31
        physical_kg:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,3})?$
        credited_kg:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,3})?$
        physical_balance:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,3})?$
        credited_balance:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,3})?$
        reference:
          type: string
          maxLength: 100
        hash:
          type: string
          maxLength: 64
        lot:
          type: integer
        client:
          type: integer
        reverses:
          type: integer
          nullable: true
      required:
      - at
      - client
      - credited_balance
      - credited_kg
      - date
      - hash
      - id
      - kind
      - lot
      - physical_balance
      - physical_kg
      - position
      - reference
    LoadRequest:
      type: object
      description: 'An unknown key is an error: a misspelt `quantity_kg` must not
        withdraw a whole lot.'
      properties:
        withdrawal:
          type: integer
          minimum: 1
          format: int64
        packages:
          type: integer
          maximum: 100000
          minimum: 1
        packaging_kg:
          type: string
          format: decimal
          pattern: ^-?\d{0,9}(?:\.\d{0,3})?$
        weighed_kg:
          type: string
          format: decimal
          pattern: ^-?\d{0,9}(?:\.\d{0,3})?$
          description: With packaging. One lot may leave it out and take the rest.
        last:
          type: boolean
          default: false
      required:
      - packages
      - packaging_kg
      - withdrawal
    LoadingRequest:
      type: object
      description: 'An unknown key is an error: a misspelt `quantity_kg` must not
        withdraw a whole lot.'
      properties:
        gross_kg:
          type: string
          format: decimal
          pattern: ^-?\d{0,9}(?:\.\d{0,3})?$
        loads:
          type: array
          items:
            $ref: '#/components/schemas/LoadRequest'
        reason:
          type: string
          maxLength: 6000
      required:
      - gross_kg
      - loads
    Loss:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        number:
          type: string
        lot:
          type: integer
        date:
          type: string
          format: date
        lost_kg:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,3})?$
        packages:
          type: integer
        gate_pass:
          type: integer
          nullable: true
        reason:
          type: string
        claim:
          type: integer
          nullable: true
        reversed:
          type: boolean
      required:
      - claim
      - id
      - lost_kg
      - lot
      - number
      - reason
    Lot:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        number:
          type: string
        commodity:
          type: string
          maxLength: 16
        contract:
          type: string
        warehouse:
          type: integer
        centre:
          type: string
        client:
          type: integer
        deposit:
          type: integer
        stack:
          type: string
          maxLength: 40
        packages:
          type: integer
        status:
          enum:
          - deposited
          - sampled
          - in_stock
          - tendered
          - withdrawing
          - withdrawn
          - reversed
          - written_off
          type: string
          description: |-
            * `deposited` - Awaiting sample
            * `sampled` - With the lab
            * `in_stock` - In stock
            * `tendered` - Tendered
            * `withdrawing` - Being withdrawn
            * `withdrawn` - Withdrawn
            * `reversed` - Reversed
            * `written_off` - Written off
          x-spec-enum-id: f30ac87e153fb082
        outcome:
          enum:
          - accepted
          - discounted
          - incomplete
          - rejected
          - ''
          type: string
          description: |-
            * `accepted` - Accepted
            * `discounted` - Discounted
            * `incomplete` - Incomplete
            * `rejected` - Rejected
          x-spec-enum-id: 8195ca0aafec413d
        discount_pct:
          type: string
          format: decimal
          readOnly: true
          nullable: true
        net_kg:
          type: string
          format: decimal
          readOnly: true
        physical_kg:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,3})?$
        credited_kg:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,3})?$
        reserved_kg:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,3})?$
        grading:
          type: integer
          nullable: true
        certificate:
          type: integer
          nullable: true
        valid_until:
          type: string
          format: date
          nullable: true
        lapsed:
          type: boolean
        on_hold:
          type: boolean
        pledged:
          type: boolean
        obstacle:
          type: string
          nullable: true
          readOnly: true
          description: Why it cannot be tendered; null if it can.
        enwr_number:
          type: string
          maxLength: 60
        ledger_head:
          type: string
          maxLength: 64
        weighing:
          type: integer
          nullable: true
        split_from:
          type: integer
          nullable: true
        deliver_by:
          type: string
          format: date
          nullable: true
          title: Last delivery date
        in_doubt:
          type: boolean
        gate_facts: {}
        warnings:
          type: array
          items:
            type: string
          readOnly: true
          description: What was unusual in the figures. They were recorded as given.
      required:
      - centre
      - certificate
      - client
      - commodity
      - contract
      - deposit
      - discount_pct
      - id
      - in_doubt
      - lapsed
      - net_kg
      - number
      - obstacle
      - packages
      - stack
      - warehouse
      - warnings
    LotEntryRequest:
      type: object
      description: 'An unknown key is an error: a misspelt `quantity_kg` must not
        withdraw a whole lot.'
      properties:
        packages:
          type: integer
          maximum: 100000
          minimum: 1
        packaging_kg:
          type: string
          format: decimal
          pattern: ^-?\d{0,9}(?:\.\d{0,3})?$
        stack:
          type: string
          minLength: 1
          maxLength: 40
        weighed_kg:
          type: string
          format: decimal
          pattern: ^-?\d{0,9}(?:\.\d{0,3})?$
          description: With packaging. One lot may leave it out and take the rest.
        marks:
          type: string
          maxLength: 200
        gate_facts:
          type: object
          additionalProperties:
            type: string
            nullable: true
            maxLength: 60
          description: Where this lot differs from the truck.
      required:
      - packages
      - packaging_kg
      - stack
    LotHistory:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/History'
        next:
          type: string
          format: uri
          nullable: true
      required:
      - next
      - results
    LotWeightRequest:
      type: object
      description: 'An unknown key is an error: a misspelt `quantity_kg` must not
        withdraw a whole lot.'
      properties:
        lot:
          type: integer
          minimum: 1
        weighed_kg:
          type: string
          format: decimal
          pattern: ^-?\d{0,9}(?:\.\d{0,3})?$
          nullable: true
          description: Left out, it takes the rest.
      required:
      - lot
    MailChoice:
      type: object
      description: 'An unknown key is an error: a misspelt `quantity_kg` must not
        withdraw a whole lot.'
      properties:
        pace:
          enum:
          - at_once
          - daily
          - never
          type: string
          description: |-
            * `at_once` - At once
            * `daily` - In one digest each morning
            * `never` - No e-mail
          x-spec-enum-id: 65d3d2b1816ee3b6
        topics:
          type: array
          items:
            enum:
            - overdue
            - due
            - rejected
            - deliveries
            - claims
            - holds
            - lapses
            - returned
            - graded
            - samples
            - rules
            - prices
            - webhooks
            type: string
            description: |-
              * `overdue` - overdue
              * `due` - due
              * `rejected` - rejected
              * `deliveries` - deliveries
              * `claims` - claims
              * `holds` - holds
              * `lapses` - lapses
              * `returned` - returned
              * `graded` - graded
              * `samples` - samples
              * `rules` - rules
              * `prices` - prices
              * `webhooks` - webhooks
            x-spec-enum-id: 5905a6113c783d34
          maxItems: 13
    MailChoiceRequest:
      type: object
      description: 'An unknown key is an error: a misspelt `quantity_kg` must not
        withdraw a whole lot.'
      properties:
        pace:
          enum:
          - at_once
          - daily
          - never
          type: string
          description: |-
            * `at_once` - At once
            * `daily` - In one digest each morning
            * `never` - No e-mail
          x-spec-enum-id: 65d3d2b1816ee3b6
        topics:
          type: array
          items:
            enum:
            - overdue
            - due
            - rejected
            - deliveries
            - claims
            - holds
            - lapses
            - returned
            - graded
            - samples
            - rules
            - prices
            - webhooks
            type: string
            description: |-
              * `overdue` - overdue
              * `due` - due
              * `rejected` - rejected
              * `deliveries` - deliveries
              * `claims` - claims
              * `holds` - holds
              * `lapses` - lapses
              * `returned` - returned
              * `graded` - graded
              * `samples` - samples
              * `rules` - rules
              * `prices` - prices
              * `webhooks` - webhooks
            x-spec-enum-id: 5905a6113c783d34
          maxItems: 13
    Margins:
      type: object
      properties:
        lines:
          type: array
          items:
            $ref: '#/components/schemas/Step'
      required:
      - lines
    MarkRequest:
      type: object
      description: 'An unknown key is an error: a misspelt `quantity_kg` must not
        withdraw a whole lot.'
      properties:
        damaged:
          type: boolean
          default: false
        remark:
          type: string
          maxLength: 200
    NewAuditRequest:
      type: object
      description: 'An unknown key is an error: a misspelt `quantity_kg` must not
        withdraw a whole lot.'
      properties:
        warehouse:
          type: integer
          minimum: 1
          format: int64
      required:
      - warehouse
    NewCertificateRequest:
      type: object
      description: 'An unknown key is an error: a misspelt `quantity_kg` must not
        withdraw a whole lot.'
      properties:
        readings:
          type: object
          additionalProperties:
            type: string
            nullable: true
            maxLength: 60
          description: 'By parameter name, as {"moisture": "5.6", "sand": "<0.1"}.'
        bales:
          type: array
          items:
            type: object
            additionalProperties:
              type: string
              nullable: true
              maxLength: 60
          description: Readings for each sampled bale.
          maxItems: 2000
        sample:
          type: string
          minLength: 1
          maxLength: 20
        number:
          type: string
          minLength: 1
          maxLength: 80
        tested_on:
          type: string
          format: date
        valid_until:
          type: string
          format: date
        method:
          type: string
          minLength: 1
          maxLength: 200
        signatory:
          type: string
          minLength: 1
          maxLength: 200
        remarks:
          type: string
          maxLength: 6000
      required:
      - method
      - number
      - sample
      - signatory
      - tested_on
      - valid_until
    NewClientRequest:
      type: object
      description: 'An unknown key is an error: a misspelt `quantity_kg` must not
        withdraw a whole lot.'
      properties:
        code:
          type: string
          minLength: 1
          maxLength: 20
        name:
          type: string
          minLength: 1
          maxLength: 200
        address:
          type: string
          maxLength: 500
        gstin:
          type: string
          maxLength: 15
        pan:
          type: string
          maxLength: 10
      required:
      - code
      - name
    NewDispatchRequest:
      type: object
      description: 'An unknown key is an error: a misspelt `quantity_kg` must not
        withdraw a whole lot.'
      properties:
        samples:
          type: array
          items:
            type: integer
            minimum: 1
            format: int64
          maxItems: 200
          minItems: 1
        carrier:
          type: string
          maxLength: 200
      required:
      - samples
    NewIntentionRequest:
      type: object
      description: 'An unknown key is an error: a misspelt `quantity_kg` must not
        withdraw a whole lot.'
      properties:
        commodity:
          type: string
          minLength: 1
          maxLength: 16
        contract:
          type: string
          minLength: 1
          pattern: ^20[0-9]{2}-(0[1-9]|1[0-2])$
        client:
          type: integer
          minimum: 1
          format: int64
        lots:
          type: integer
          maximum: 100000
          minimum: 0
          description: 0 withdraws it.
        centre:
          type: string
          maxLength: 200
      required:
      - client
      - commodity
      - contract
      - lots
    NewPaymentRequest:
      type: object
      description: 'An unknown key is an error: a misspelt `quantity_kg` must not
        withdraw a whole lot.'
      properties:
        member:
          type: string
          minLength: 1
        amount:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,2})?$
        bank_reference:
          type: string
          minLength: 1
          maxLength: 60
        direction:
          enum:
          - in
          - out
          type: string
          description: |-
            * `in` - in
            * `out` - out
          x-spec-enum-id: e5ae62c3f7783fbb
          default: in
        paid_on:
          type: string
          format: date
        against:
          type: string
          maxLength: 40
        overpaid:
          type: boolean
          default: false
          description: Take more than is due.
      required:
      - amount
      - bank_reference
      - member
    NewWebhookRequest:
      type: object
      description: 'An unknown key is an error: a misspelt `quantity_kg` must not
        withdraw a whole lot.'
      properties:
        description:
          type: string
          maxLength: 200
        kinds:
          type: array
          items:
            type: string
            minLength: 1
            maxLength: 60
          description: Kinds from event-kinds/, or families such as lot.*. With none,
            every event is sent.
          maxItems: 200
        url:
          type: string
          minLength: 1
          maxLength: 500
      required:
      - url
    NewWithdrawalRequest:
      type: object
      description: 'An unknown key is an error: a misspelt `quantity_kg` must not
        withdraw a whole lot.'
      properties:
        lot:
          type: integer
          minimum: 1
          format: int64
        quantity_kg:
          type: string
          format: decimal
          pattern: ^-?\d{0,9}(?:\.\d{0,3})?$
          description: Physical weight. By default, all that is free.
        outbound_assay:
          type: boolean
          default: false
      required:
      - lot
    Notice:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        topic:
          type: string
        title:
          type: string
        first_at:
          type: string
          format: date-time
        last_at:
          type: string
          format: date-time
        count:
          type: integer
        unread:
          type: boolean
          readOnly: true
        lines:
          type: array
          items:
            $ref: '#/components/schemas/NoticeLine'
      required:
      - first_at
      - id
      - last_at
      - lines
      - title
      - topic
      - unread
    NoticeLine:
      type: object
      properties:
        at:
          type: string
          format: date-time
        text:
          type: string
        url:
          type: string
          maxLength: 200
      required:
      - at
      - text
      - url
    Obligation:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        commodity:
          type: string
        contract:
          type: string
        member:
          type: string
        client_reference:
          type: string
        overdue:
          type: boolean
        net_of:
          type: array
          items:
            type: string
          description: Later supplements that took this one back while it was unpaid.
            `amount` includes them, and they have no row of their own.
        reference:
          type: string
          maxLength: 40
        description:
          type: string
          maxLength: 300
        due_on:
          type: string
          format: date
        amount:
          type: string
          format: decimal
          pattern: ^-?\d{0,14}(?:\.\d{0,2})?$
        paid:
          type: string
          format: decimal
          pattern: ^-?\d{0,14}(?:\.\d{0,2})?$
        open_amount:
          type: string
          format: decimal
          pattern: ^-?\d{0,14}(?:\.\d{0,2})?$
          title: Still open
        client:
          type: integer
        delivery:
          type: integer
          nullable: true
      required:
      - client
      - client_reference
      - commodity
      - contract
      - description
      - due_on
      - id
      - member
      - net_of
      - overdue
      - reference
    OrderRequest:
      type: object
      description: 'An unknown key is an error: a misspelt `quantity_kg` must not
        withdraw a whole lot.'
      properties:
        quantity:
          type: string
          format: decimal
          pattern: ^-?\d{0,9}(?:\.\d{0,3})?$
          description: 'In the contract''s trading measure: MT, or bales.'
        price:
          type: string
          format: decimal
          pattern: ^-?\d{0,9}(?:\.\d{0,4})?$
        previous_close:
          type: string
          format: decimal
          pattern: ^-?\d{0,9}(?:\.\d{0,4})?$
          description: By default, the one entered for the last trading day.
        enhanced:
          type: boolean
          default: false
          description: Whether the enhanced price limit is in force.
        at:
          type: string
          format: date-time
          description: When it is placed; by default, now.
      required:
      - price
      - quantity
    Packet:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        dispatch:
          type: integer
        sample:
          type: integer
        code:
          type: string
        seal:
          type: string
          maxLength: 200
        state:
          enum:
          - sent
          - received
          - damaged
          type: string
          description: |-
            * `sent` - Sent
            * `received` - Received
            * `damaged` - Damaged
          x-spec-enum-id: 3e0c36a62e6da1e3
        remark:
          type: string
          maxLength: 200
        marked_at:
          type: string
          format: date-time
          nullable: true
      required:
      - code
      - dispatch
      - id
      - sample
    PaginatedAllocationList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/Allocation'
        warnings:
          type: array
          items:
            type: string
          description: Parts of the query that were not understood, and so did not
            narrow the list.
    PaginatedAuditList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/Audit'
        warnings:
          type: array
          items:
            type: string
          description: Parts of the query that were not understood, and so did not
            narrow the list.
    PaginatedCashSettlementList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/CashSettlement'
        warnings:
          type: array
          items:
            type: string
          description: Parts of the query that were not understood, and so did not
            narrow the list.
    PaginatedCertificateList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/Certificate'
        warnings:
          type: array
          items:
            type: string
          description: Parts of the query that were not understood, and so did not
            narrow the list.
    PaginatedClaimList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/Claim'
        warnings:
          type: array
          items:
            type: string
          description: Parts of the query that were not understood, and so did not
            narrow the list.
    PaginatedClientCorrectionList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/ClientCorrection'
        warnings:
          type: array
          items:
            type: string
          description: Parts of the query that were not understood, and so did not
            narrow the list.
    PaginatedClientList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/Client'
        warnings:
          type: array
          items:
            type: string
          description: Parts of the query that were not understood, and so did not
            narrow the list.
    PaginatedClosingPriceList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/ClosingPrice'
        warnings:
          type: array
          items:
            type: string
          description: Parts of the query that were not understood, and so did not
            narrow the list.
    PaginatedContractList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/Contract'
        warnings:
          type: array
          items:
            type: string
          description: Parts of the query that were not understood, and so did not
            narrow the list.
    PaginatedDefaultList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/Default'
        warnings:
          type: array
          items:
            type: string
          description: Parts of the query that were not understood, and so did not
            narrow the list.
    PaginatedDeliveryList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/Delivery'
        warnings:
          type: array
          items:
            type: string
          description: Parts of the query that were not understood, and so did not
            narrow the list.
    PaginatedDepositList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/Deposit'
        warnings:
          type: array
          items:
            type: string
          description: Parts of the query that were not understood, and so did not
            narrow the list.
    PaginatedDifferentialList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/Differential'
        warnings:
          type: array
          items:
            type: string
          description: Parts of the query that were not understood, and so did not
            narrow the list.
    PaginatedDispatchList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/Dispatch'
        warnings:
          type: array
          items:
            type: string
          description: Parts of the query that were not understood, and so did not
            narrow the list.
    PaginatedDocumentList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/Document'
        warnings:
          type: array
          items:
            type: string
          description: Parts of the query that were not understood, and so did not
            narrow the list.
    PaginatedEmpanelmentList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/Empanelment'
        warnings:
          type: array
          items:
            type: string
          description: Parts of the query that were not understood, and so did not
            narrow the list.
    PaginatedEncumbranceList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/Encumbrance'
        warnings:
          type: array
          items:
            type: string
          description: Parts of the query that were not understood, and so did not
            narrow the list.
    PaginatedGatePassList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/GatePass'
        warnings:
          type: array
          items:
            type: string
          description: Parts of the query that were not understood, and so did not
            narrow the list.
    PaginatedGradingList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/Grading'
        warnings:
          type: array
          items:
            type: string
          description: Parts of the query that were not understood, and so did not
            narrow the list.
    PaginatedHoldingList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/Holding'
        warnings:
          type: array
          items:
            type: string
          description: Parts of the query that were not understood, and so did not
            narrow the list.
    PaginatedHolidayList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/Holiday'
        warnings:
          type: array
          items:
            type: string
          description: Parts of the query that were not understood, and so did not
            narrow the list.
    PaginatedImportList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/Import'
        warnings:
          type: array
          items:
            type: string
          description: Parts of the query that were not understood, and so did not
            narrow the list.
    PaginatedIntentionList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/Intention'
        warnings:
          type: array
          items:
            type: string
          description: Parts of the query that were not understood, and so did not
            narrow the list.
    PaginatedLedgerEntryList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/LedgerEntry'
        warnings:
          type: array
          items:
            type: string
          description: Parts of the query that were not understood, and so did not
            narrow the list.
    PaginatedLossList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/Loss'
        warnings:
          type: array
          items:
            type: string
          description: Parts of the query that were not understood, and so did not
            narrow the list.
    PaginatedLotList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/Lot'
        warnings:
          type: array
          items:
            type: string
          description: Parts of the query that were not understood, and so did not
            narrow the list.
    PaginatedNoticeList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/Notice'
        warnings:
          type: array
          items:
            type: string
          description: Parts of the query that were not understood, and so did not
            narrow the list.
    PaginatedObligationList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/Obligation'
        warnings:
          type: array
          items:
            type: string
          description: Parts of the query that were not understood, and so did not
            narrow the list.
    PaginatedPacketList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/Packet'
        warnings:
          type: array
          items:
            type: string
          description: Parts of the query that were not understood, and so did not
            narrow the list.
    PaginatedPaymentList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/Payment'
        warnings:
          type: array
          items:
            type: string
          description: Parts of the query that were not understood, and so did not
            narrow the list.
    PaginatedPositionList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/Position'
        warnings:
          type: array
          items:
            type: string
          description: Parts of the query that were not understood, and so did not
            narrow the list.
    PaginatedRecordedWeighingList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/RecordedWeighing'
        warnings:
          type: array
          items:
            type: string
          description: Parts of the query that were not understood, and so did not
            narrow the list.
    PaginatedRegisterLineList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/RegisterLine'
        warnings:
          type: array
          items:
            type: string
          description: Parts of the query that were not understood, and so did not
            narrow the list.
    PaginatedSampleList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/Sample'
        warnings:
          type: array
          items:
            type: string
          description: Parts of the query that were not understood, and so did not
            narrow the list.
    PaginatedSpecificationVersionList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/SpecificationVersion'
        warnings:
          type: array
          items:
            type: string
          description: Parts of the query that were not understood, and so did not
            narrow the list.
    PaginatedSpotPriceList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/SpotPrice'
        warnings:
          type: array
          items:
            type: string
          description: Parts of the query that were not understood, and so did not
            narrow the list.
    PaginatedWarehouseList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/Warehouse'
        warnings:
          type: array
          items:
            type: string
          description: Parts of the query that were not understood, and so did not
            narrow the list.
    PaginatedWebhookList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/Webhook'
        warnings:
          type: array
          items:
            type: string
          description: Parts of the query that were not understood, and so did not
            narrow the list.
    PaginatedWebhookMessageList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/WebhookMessage'
        warnings:
          type: array
          items:
            type: string
          description: Parts of the query that were not understood, and so did not
            narrow the list.
    PaginatedWithdrawalList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/Withdrawal'
        warnings:
          type: array
          items:
            type: string
          description: Parts of the query that were not understood, and so did not
            narrow the list.
    PaginatedYardTruckList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/YardTruck'
        warnings:
          type: array
          items:
            type: string
          description: Parts of the query that were not understood, and so did not
            narrow the list.
    PartRequest:
      type: object
      description: 'An unknown key is an error: a misspelt `quantity_kg` must not
        withdraw a whole lot.'
      properties:
        weighed_kg:
          type: string
          format: decimal
          pattern: ^-?\d{0,9}(?:\.\d{0,3})?$
          description: With packaging.
        packaging_kg:
          type: string
          format: decimal
          pattern: ^-?\d{0,9}(?:\.\d{0,3})?$
        packages:
          type: integer
          maximum: 100000
          minimum: 1
        stack:
          type: string
          minLength: 1
          maxLength: 40
        marks:
          type: string
          maxLength: 200
      required:
      - packages
      - packaging_kg
      - stack
      - weighed_kg
    PassedOver:
      type: object
      properties:
        delivery:
          type: integer
        reason:
          type: string
      required:
      - delivery
      - reason
    Payment:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        number:
          type: string
        member:
          type: string
        applications:
          type: array
          items:
            $ref: '#/components/schemas/Applied'
        direction:
          enum:
          - in
          - out
          type: string
          description: |-
            * `in` - Received from the member
            * `out` - Paid to the member
          x-spec-enum-id: bbb2f430de6b4555
        source:
          enum:
          - bank
          - stated
          - pay_out
          type: string
          description: |-
            * `bank` - Recorded by an officer
            * `stated` - An officer's statement, on settling
            * `pay_out` - Pay-out on settling
          x-spec-enum-id: 4d31178e31733a46
        date:
          type: string
          format: date
        amount:
          type: string
          format: decimal
          pattern: ^-?\d{0,14}(?:\.\d{0,2})?$
        bank_reference:
          type: string
          maxLength: 60
        recorded_at:
          type: string
          format: date-time
        reversed:
          type: boolean
        bounced:
          type: boolean
      required:
      - amount
      - applications
      - date
      - direction
      - id
      - member
      - number
    Pick:
      type: object
      properties:
        n:
          type: integer
        delivery:
          type: integer
          nullable: true
        round:
          type: string
        tickets:
          type: integer
        ticket:
          type: integer
          description: SHA-256("seed:n") modulo `tickets`.
        own:
          type: array
          items:
            $ref: '#/components/schemas/Tickets'
        buyer:
          type: string
          nullable: true
          description: If yours.
      required:
      - buyer
      - delivery
      - n
      - own
      - round
      - ticket
      - tickets
    PledgeRequest:
      type: object
      description: 'An unknown key is an error: a misspelt `quantity_kg` must not
        withdraw a whole lot.'
      properties:
        lender:
          type: string
          minLength: 1
          maxLength: 200
        amount:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,2})?$
      required:
      - amount
      - lender
    Position:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        commodity:
          type: string
        contract:
          type: string
        client:
          type: integer
        client_reference:
          type: string
        quantity:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,3})?$
        open_quantity:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,3})?$
        last_price:
          type: string
          format: decimal
          pattern: ^-?\d{0,7}(?:\.\d{0,2})?$
          nullable: true
        flags:
          type: array
          items:
            type: string
          description: The limits that it is over, and any odd part.
        deliver_by:
          type: string
          format: date
          nullable: true
          readOnly: true
          description: For a short that is open at expiry, the last day on which it
            can deliver.
      required:
      - client
      - client_reference
      - commodity
      - contract
      - deliver_by
      - flags
      - id
      - open_quantity
      - quantity
    Problem:
      type: object
      properties:
        field:
          type: string
        row:
          type: integer
          nullable: true
        message:
          type: string
      required:
      - field
      - message
      - row
    ReadingRequest:
      type: object
      description: 'An unknown key is an error: a misspelt `quantity_kg` must not
        withdraw a whole lot.'
      properties:
        attachment:
          type: string
          format: binary
        answers:
          description: 'What the upload page asks, as {"commodity": "CODE"}.'
        mapping:
          description: A column's heading or key to the field it holds, or to "" to
            ignore it.
        sheet:
          type: string
          maxLength: 100
        decimal:
          enum:
          - .
          - ','
          type: string
          description: |-
            * `.` - .
            * `,` - ,
          x-spec-enum-id: c9fd0364d1878ff7
        encoding:
          enum:
          - cp1252
          - cp1250
          - cp1251
          - cp1256
          type: string
          description: |-
            * `cp1252` - cp1252
            * `cp1250` - cp1250
            * `cp1251` - cp1251
            * `cp1256` - cp1256
          x-spec-enum-id: a07a377f739c7c44
        strict:
          type: boolean
          default: false
          description: Make each warning a problem.
    ReasonRequest:
      type: object
      description: 'An unknown key is an error: a misspelt `quantity_kg` must not
        withdraw a whole lot.'
      properties:
        reason:
          type: string
          minLength: 1
          maxLength: 6000
      required:
      - reason
    RecordedWeighing:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        number:
          type: string
        net_kg:
          type: string
          format: decimal
          readOnly: true
        warnings:
          type: array
          items:
            type: string
          readOnly: true
          description: What was unusual in the figures. They were recorded as given.
        kind:
          enum:
          - gate
          - opening
          - again
          - part
          - remainder
          type: string
          description: |-
            * `gate` - At the gate
            * `opening` - Opening stock
            * `again` - Weighed again
            * `part` - Split off
            * `remainder` - Left after a split
          x-spec-enum-id: 9003a41c795364b1
        vehicle:
          type: string
          maxLength: 20
        gross_kg:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,3})?$
        tare_kg:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,3})?$
        others_kg:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,3})?$
        packaging_kg:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,3})?$
        packages:
          type: integer
        at:
          type: string
          format: date-time
        lot:
          type: integer
        moisture_from:
          type: integer
          nullable: true
        follows:
          type: integer
          nullable: true
        corrects:
          type: integer
          nullable: true
      required:
      - gross_kg
      - id
      - kind
      - lot
      - net_kg
      - number
      - packages
      - packaging_kg
      - warnings
    RegisterLine:
      type: object
      properties:
        id:
          type: integer
          description: The lot's id.
        client:
          type: integer
        client_name:
          type: string
        commodity:
          type: string
        warehouse_name:
          type: string
        physical_kg:
          type: string
          format: decimal
          readOnly: true
        credited_kg:
          type: string
          format: decimal
          readOnly: true
      required:
      - client
      - client_name
      - commodity
      - credited_kg
      - id
      - physical_kg
      - warehouse_name
    Replay:
      type: object
      properties:
        picks:
          type: array
          items:
            $ref: '#/components/schemas/Pick'
        passed_over:
          type: array
          items:
            $ref: '#/components/schemas/PassedOver'
      required:
      - passed_over
      - picks
    RetestRequest:
      type: object
      description: 'An unknown key is an error: a misspelt `quantity_kg` must not
        withdraw a whole lot.'
      properties:
        lab:
          type: string
          minLength: 1
          description: Its code, from empanelments/.
        reason:
          type: string
          minLength: 1
          maxLength: 6000
      required:
      - lab
      - reason
    RightClientRequest:
      type: object
      description: 'An unknown key is an error: a misspelt `quantity_kg` must not
        withdraw a whole lot.'
      properties:
        reason:
          type: string
          minLength: 1
          maxLength: 6000
        client:
          type: integer
          minimum: 1
          format: int64
      required:
      - client
      - reason
    RotationRequest:
      type: object
      description: 'An unknown key is an error: a misspelt `quantity_kg` must not
        withdraw a whole lot.'
      properties:
        overlap_hours:
          type: integer
          maximum: 168
          minimum: 0
          default: 24
          description: How long the old secret signs too. Give 0 if it has leaked.
    RupeeAdjustment:
      type: object
      properties:
        parameter:
          type: string
        label:
          type: string
        discount_rupees:
          type: string
          description: For each per_kg; negative for a premium.
        per_kg:
          type: string
      required:
      - discount_rupees
      - label
      - parameter
      - per_kg
    Sample:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        code:
          type: string
          maxLength: 20
        commodity:
          type: string
        specification_version:
          type: integer
        parameters:
          type: array
          items:
            type: string
        lab:
          type: string
        purpose:
          enum:
          - inbound
          - outbound
          - retest
          - revalidation
          type: string
          description: |-
            * `inbound` - Inbound
            * `outbound` - Outbound
            * `retest` - Retest
            * `revalidation` - Revalidation
          x-spec-enum-id: 0d61fb087d846abc
        drawn_on:
          type: string
          format: date
        status:
          enum:
          - waiting
          - submitted
          - accepted
          - cancelled
          type: string
          description: |-
            * `waiting` - Waiting
            * `submitted` - Submitted
            * `accepted` - Accepted
            * `cancelled` - Cancelled
          x-spec-enum-id: e4f0d768979109a9
      required:
      - code
      - commodity
      - drawn_on
      - id
      - lab
      - parameters
      - purpose
      - specification_version
    SampleWantedRequest:
      type: object
      description: 'An unknown key is an error: a misspelt `quantity_kg` must not
        withdraw a whole lot.'
      properties:
        reason:
          type: string
          minLength: 1
          maxLength: 6000
        purpose:
          enum:
          - retest
          - revalidation
          type: string
          description: |-
            * `retest` - retest
            * `revalidation` - revalidation
          x-spec-enum-id: 75e252f088ab86c6
      required:
      - purpose
      - reason
    Settlement:
      type: object
      properties:
        sequence:
          type: integer
        credited_kg:
          type: string
          format: decimal
          readOnly: true
        discount_pct:
          type: string
          format: decimal
          readOnly: true
        price:
          type: string
          format: decimal
          pattern: ^-?\d{0,7}(?:\.\d{0,2})?$
        differential:
          type: string
          format: decimal
          pattern: ^-?\d{0,7}(?:\.\d{0,2})?$
        lines:
          type: array
          items:
            $ref: '#/components/schemas/Step'
          readOnly: true
        total:
          type: string
          format: decimal
          pattern: ^-?\d{0,14}(?:\.\d{0,2})?$
        payable:
          type: string
          format: decimal
          pattern: ^-?\d{0,14}(?:\.\d{0,2})?$
        pay_in:
          type: string
          format: date
        due_on:
          type: string
          format: date
        reversed:
          type: boolean
        reason:
          type: string
        report:
          type: integer
      required:
      - credited_kg
      - differential
      - discount_pct
      - due_on
      - lines
      - pay_in
      - payable
      - price
      - report
      - sequence
      - total
    Share:
      type: object
      properties:
        client:
          type: integer
        quantity_kg:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,3})?$
        amount:
          type: string
          format: decimal
          pattern: ^-?\d{0,14}(?:\.\d{0,2})?$
      required:
      - amount
      - client
      - quantity_kg
    SpecificationVersion:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        commodity:
          type: string
          maxLength: 16
        version:
          type: integer
        sha256:
          type: string
          title: SHA-256
          maxLength: 64
        published_at:
          type: string
          format: date-time
          nullable: true
      required:
      - commodity
      - id
      - sha256
      - version
    SplitLots:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Lot'
      required:
      - results
    SplitRequest:
      type: object
      description: 'An unknown key is an error: a misspelt `quantity_kg` must not
        withdraw a whole lot.'
      properties:
        reason:
          type: string
          minLength: 1
          maxLength: 6000
        lots:
          type: array
          items:
            $ref: '#/components/schemas/PartRequest'
          description: The new lots. What is left stays as this one.
      required:
      - lots
      - reason
    SpotPrice:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        commodity:
          type: string
          maxLength: 16
        date:
          type: string
          format: date
        time:
          type: string
          format: time
          nullable: true
          description: Needed when a day has several polls.
        price:
          type: string
          format: decimal
          pattern: ^-?\d{0,7}(?:\.\d{0,2})?$
      required:
      - commodity
      - date
      - id
      - price
    Standing:
      type: object
      properties:
        actions:
          type: object
          additionalProperties:
            $ref: '#/components/schemas/Action'
          description: Those of your role.
        worse_results:
          type: array
          items:
            $ref: '#/components/schemas/WorseResult'
        tests_ordered:
          type: array
          items:
            type: string
        unanswered_checks:
          type: array
          items:
            type: string
      required:
      - actions
      - tests_ordered
      - unanswered_checks
      - worse_results
    Statement:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/StatementLine'
        next:
          type: string
          format: uri
          nullable: true
        contract:
          type: string
        receivable:
          type: string
        payable:
          type: string
        net:
          type: string
      required:
      - contract
      - net
      - next
      - payable
      - receivable
      - results
    StatementLine:
      type: object
      properties:
        due_on:
          type: string
          format: date
        reference:
          type: string
        client:
          type: string
        description:
          type: string
        amount:
          type: string
          description: Negative for what you pay.
      required:
      - amount
      - client
      - description
      - due_on
      - reference
    Step:
      type: object
      properties:
        name:
          type: string
        label:
          type: string
        working:
          type: string
        value:
          type: string
      required:
      - label
      - name
      - value
      - working
    TenderRequest:
      type: object
      description: 'An unknown key is an error: a misspelt `quantity_kg` must not
        withdraw a whole lot.'
      properties:
        lots:
          type: array
          items:
            type: integer
            minimum: 1
            format: int64
          maxItems: 500
          minItems: 1
        contract:
          type: string
          pattern: ^(20[0-9]{2}-(0[1-9]|1[0-2]))?$
          minLength: 1
          description: By default, the nearest.
      required:
      - lots
    Tendered:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Delivery'
      required:
      - results
    Tickets:
      type: object
      properties:
        client:
          type: string
        first:
          type: integer
        last:
          type: integer
      required:
      - client
      - first
      - last
    TransferRequest:
      type: object
      description: 'An unknown key is an error: a misspelt `quantity_kg` must not
        withdraw a whole lot.'
      properties:
        reason:
          type: string
          minLength: 1
          maxLength: 6000
        client:
          type: string
          minLength: 1
          description: The new holder's reference, as MEMBER/CLIENT.
          maxLength: 41
      required:
      - client
      - reason
    TruckCorrectionRequest:
      type: object
      description: 'An unknown key is an error: a misspelt `quantity_kg` must not
        withdraw a whole lot.'
      properties:
        reason:
          type: string
          minLength: 1
          maxLength: 6000
        gross_kg:
          type: string
          format: decimal
          pattern: ^-?\d{0,9}(?:\.\d{0,3})?$
        tare_kg:
          type: string
          format: decimal
          pattern: ^-?\d{0,9}(?:\.\d{0,3})?$
        vehicle:
          type: string
          maxLength: 20
        weights:
          type: array
          items:
            $ref: '#/components/schemas/LotWeightRequest'
          description: Where the truck had several lots, those that change.
      required:
      - gross_kg
      - reason
      - tare_kg
    TruckRequest:
      type: object
      description: 'An unknown key is an error: a misspelt `quantity_kg` must not
        withdraw a whole lot.'
      properties:
        vehicle:
          type: string
          minLength: 1
          maxLength: 20
        gross_kg:
          type: string
          format: decimal
          pattern: ^-?\d{0,9}(?:\.\d{0,3})?$
        tare_kg:
          type: string
          format: decimal
          pattern: ^-?\d{0,9}(?:\.\d{0,3})?$
        packaging_kg:
          type: string
          format: decimal
          pattern: ^-?\d{0,9}(?:\.\d{0,3})?$
        packages:
          type: integer
          maximum: 100000
          minimum: 1
        last:
          type: boolean
          default: false
        reason:
          type: string
          maxLength: 6000
      required:
      - gross_kg
      - packages
      - packaging_kg
      - tare_kg
      - vehicle
    UploadRequest:
      type: object
      description: 'An unknown key is an error: a misspelt `quantity_kg` must not
        withdraw a whole lot.'
      properties:
        attachment:
          type: string
          format: binary
        answers:
          description: 'What the upload page asks, as {"commodity": "CODE"}.'
        mapping:
          description: A column's heading or key to the field it holds, or to "" to
            ignore it.
        sheet:
          type: string
          maxLength: 100
        decimal:
          enum:
          - .
          - ','
          type: string
          description: |-
            * `.` - .
            * `,` - ,
          x-spec-enum-id: c9fd0364d1878ff7
        encoding:
          enum:
          - cp1252
          - cp1250
          - cp1251
          - cp1256
          type: string
          description: |-
            * `cp1252` - cp1252
            * `cp1250` - cp1250
            * `cp1251` - cp1251
            * `cp1256` - cp1256
          x-spec-enum-id: a07a377f739c7c44
        strict:
          type: boolean
          default: false
          description: Make each warning a problem.
        kind:
          enum:
          - certificates
          - deposits
          - opening-stock
          - clients
          - stock-count
          - positions
          - payments
          - spot-prices
          - closing-prices
          - holidays
          - discount-schedule
          type: string
          description: |-
            * `certificates` - certificates
            * `deposits` - deposits
            * `opening-stock` - opening-stock
            * `clients` - clients
            * `stock-count` - stock-count
            * `positions` - positions
            * `payments` - payments
            * `spot-prices` - spot-prices
            * `closing-prices` - closing-prices
            * `holidays` - holidays
            * `discount-schedule` - discount-schedule
          x-spec-enum-id: 30eead36eec23ef9
        file:
          type: string
          format: binary
        save:
          type: boolean
          default: false
          description: Save without a preview if there is no problem.
      required:
      - file
      - kind
    Verdict:
      type: object
      properties:
        valid:
          type: boolean
        checks:
          type: array
          items:
            $ref: '#/components/schemas/Check'
      required:
      - checks
      - valid
    Warehouse:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        code:
          type: string
          pattern: ^[A-Z0-9][A-Z0-9_-]*$
          maxLength: 20
        name:
          type: string
          maxLength: 200
        address:
          type: string
          maxLength: 500
        centre:
          type: string
          title: Delivery centre
          maxLength: 200
        registration_number:
          type: string
          maxLength: 60
        registration_valid_until:
          type: string
          format: date
      required:
      - address
      - centre
      - code
      - id
      - name
      - registration_number
      - registration_valid_until
    Webhook:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        number:
          type: string
        organisation:
          type: string
        url:
          type: string
          title: Address
          maxLength: 500
        description:
          type: string
          maxLength: 200
        kinds:
          type: array
          items:
            type: string
          description: Kinds from event-kinds/, or families such as lot.*. With none,
            every event is sent.
        status:
          enum:
          - asked
          - active
          - paused
          - declined
          type: string
          description: |-
            * `asked` - Awaiting approval
            * `active` - Active
            * `paused` - Paused
            * `declined` - Declined
          x-spec-enum-id: c92e17feb263e5ae
        remark:
          type: string
        added_at:
          type: string
          format: date-time
        failing_since:
          type: string
          format: date-time
          nullable: true
        former_until:
          type: string
          format: date-time
          nullable: true
      required:
      - id
      - kinds
      - number
      - organisation
      - url
    WebhookChangeRequest:
      type: object
      description: 'An unknown key is an error: a misspelt `quantity_kg` must not
        withdraw a whole lot.'
      properties:
        description:
          type: string
          maxLength: 200
        kinds:
          type: array
          items:
            type: string
            minLength: 1
            maxLength: 60
          description: Kinds from event-kinds/, or families such as lot.*. With none,
            every event is sent.
          maxItems: 200
    WebhookDecisionRequest:
      type: object
      description: 'An unknown key is an error: a misspelt `quantity_kg` must not
        withdraw a whole lot.'
      properties:
        approved:
          type: boolean
        reason:
          type: string
          maxLength: 6000
      required:
      - approved
    WebhookMessage:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        webhook:
          type: integer
        webhook_id_header:
          type: string
          description: Its `webhook-id`.
        event:
          type: integer
          nullable: true
        kind:
          type: string
        body:
          type: object
          additionalProperties: {}
          readOnly: true
        queued_at:
          type: string
          format: date-time
        status:
          enum:
          - waiting
          - delivered
          - failed
          type: string
          description: |-
            * `waiting` - Waiting
            * `delivered` - Delivered
            * `failed` - Failed
          x-spec-enum-id: afadd52b92d70a60
        next_try:
          type: string
          format: date-time
          nullable: true
        attempts:
          type: array
          items:
            $ref: '#/components/schemas/Attempt'
      required:
      - attempts
      - body
      - id
      - kind
      - next_try
      - webhook
      - webhook_id_header
    WebhookReplayRequest:
      type: object
      description: 'An unknown key is an error: a misspelt `quantity_kg` must not
        withdraw a whole lot.'
      properties:
        since:
          type: string
          format: date-time
          description: Also send every event from this time on, delivered or not.
    WebhookWithSecret:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        number:
          type: string
        organisation:
          type: string
        url:
          type: string
          title: Address
          maxLength: 500
        description:
          type: string
          maxLength: 200
        kinds:
          type: array
          items:
            type: string
          description: Kinds from event-kinds/, or families such as lot.*. With none,
            every event is sent.
        status:
          enum:
          - asked
          - active
          - paused
          - declined
          type: string
          description: |-
            * `asked` - Awaiting approval
            * `active` - Active
            * `paused` - Paused
            * `declined` - Declined
          x-spec-enum-id: c92e17feb263e5ae
        remark:
          type: string
        added_at:
          type: string
          format: date-time
        failing_since:
          type: string
          format: date-time
          nullable: true
        former_until:
          type: string
          format: date-time
          nullable: true
        secret:
          type: string
          description: Keep it now. It is not given again.
      required:
      - id
      - kinds
      - number
      - organisation
      - secret
      - url
    WeighInRequest:
      type: object
      description: 'An unknown key is an error: a misspelt `quantity_kg` must not
        withdraw a whole lot.'
      properties:
        vehicle:
          type: string
          minLength: 1
          maxLength: 20
        first_kg:
          type: string
          format: decimal
          pattern: ^-?\d{0,9}(?:\.\d{0,3})?$
          description: Its gross if it brings goods, its tare if it collects.
        warehouse:
          type: integer
          minimum: 1
          format: int64
        purpose:
          enum:
          - deposit
          - collect
          type: string
          description: |-
            * `deposit` - deposit
            * `collect` - collect
          x-spec-enum-id: fcb2a1ded7dd0815
        client:
          type: integer
          minimum: 1
          format: int64
        commodity:
          type: string
          maxLength: 16
        slip:
          type: string
          maxLength: 40
      required:
      - client
      - first_kg
      - purpose
      - vehicle
      - warehouse
    WeighOutRequest:
      type: object
      description: 'An unknown key is an error: a misspelt `quantity_kg` must not
        withdraw a whole lot.'
      properties:
        contract:
          type: string
          pattern: ^(20[0-9]{2}-(0[1-9]|1[0-2]))?$
          minLength: 1
          description: By default, the nearest.
        slip:
          type: string
          maxLength: 40
        tare_kg:
          type: string
          format: decimal
          pattern: ^-?\d{0,9}(?:\.\d{0,3})?$
        gate_facts:
          type: object
          additionalProperties:
            type: string
            nullable: true
            maxLength: 60
          description: 'The specification''s gate checks, as {"small_seed": "yes"}.'
        market_price:
          type: string
          format: decimal
          pattern: ^-?\d{0,7}(?:\.\d{0,2})?$
        remarks:
          type: string
          maxLength: 6000
        lots:
          type: array
          items:
            $ref: '#/components/schemas/LotEntryRequest'
        client:
          type: integer
          minimum: 1
          format: int64
          description: By default, as weighed in.
        commodity:
          type: string
          minLength: 1
          maxLength: 16
      required:
      - lots
      - tare_kg
    WeighingRequest:
      type: object
      description: 'An unknown key is an error: a misspelt `quantity_kg` must not
        withdraw a whole lot.'
      properties:
        reason:
          type: string
          minLength: 1
          maxLength: 6000
        weighed_kg:
          type: string
          format: decimal
          pattern: ^-?\d{0,9}(?:\.\d{0,3})?$
        packaging_kg:
          type: string
          format: decimal
          pattern: ^-?\d{0,9}(?:\.\d{0,3})?$
        packages:
          type: integer
          maximum: 100000
          minimum: 1
      required:
      - packages
      - packaging_kg
      - reason
      - weighed_kg
    WhatIfRequest:
      type: object
      description: 'An unknown key is an error: a misspelt `quantity_kg` must not
        withdraw a whole lot.'
      properties:
        readings:
          type: object
          additionalProperties:
            type: string
            nullable: true
            maxLength: 60
          description: 'By parameter name, as {"moisture": "5.6", "sand": "<0.1"}.'
        bales:
          type: array
          items:
            type: object
            additionalProperties:
              type: string
              nullable: true
              maxLength: 60
          description: Readings for each sampled bale.
          maxItems: 2000
        commodity:
          type: string
          minLength: 1
          maxLength: 16
        contract:
          type: string
          pattern: ^(20[0-9]{2}-(0[1-9]|1[0-2]))?$
          minLength: 1
          description: By default, the nearest.
        'on':
          type: string
          format: date
        net_kg:
          type: string
          format: decimal
          pattern: ^-?\d{0,9}(?:\.\d{0,3})?$
        gate_facts:
          type: object
          additionalProperties:
            type: string
            nullable: true
            maxLength: 60
      required:
      - commodity
    Withdrawal:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        number:
          type: string
        lot:
          type: integer
        client:
          type: integer
        status:
          enum:
          - requested
          - assaying
          - ready
          - completed
          - cancelled
          type: string
          description: |-
            * `requested` - Awaiting outbound sample
            * `assaying` - With the lab
            * `ready` - Ready to load
            * `completed` - Completed
            * `cancelled` - Cancelled
          x-spec-enum-id: f2f003407211867f
        requested_at:
          type: string
          format: date-time
        quantity_kg:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,3})?$
        released_kg:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,3})?$
        outbound_assay:
          type: boolean
        check:
          type: object
          additionalProperties: {}
          nullable: true
          description: The outbound check and its working.
        report:
          type: integer
          nullable: true
          description: The outbound report's document id.
        gate_passes:
          type: array
          items:
            $ref: '#/components/schemas/GatePass'
      required:
      - check
      - client
      - gate_passes
      - id
      - lot
      - number
      - outbound_assay
      - quantity_kg
      - report
      - status
    WorseResult:
      type: object
      properties:
        certificate:
          type: integer
        parameters:
          type: array
          items:
            type: string
      required:
      - certificate
      - parameters
    WriteOffRequest:
      type: object
      description: 'An unknown key is an error: a misspelt `quantity_kg` must not
        withdraw a whole lot.'
      properties:
        reason:
          type: string
          minLength: 1
          maxLength: 6000
        lost_kg:
          type: string
          format: decimal
          pattern: ^-?\d{0,9}(?:\.\d{0,3})?$
          description: By default, the whole lot.
        packages:
          type: integer
          maximum: 100000
          minimum: 0
      required:
      - reason
    YardTruck:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        number:
          type: string
        warnings:
          type: array
          items:
            type: string
          readOnly: true
          description: What was unusual in the figures. They were recorded as given.
        purpose:
          enum:
          - deposit
          - collect
          type: string
          description: |-
            * `deposit` - Bringing goods
            * `collect` - Collecting goods
          x-spec-enum-id: eac9e1387535e78a
        commodity:
          type: string
          maxLength: 16
        vehicle:
          type: string
          maxLength: 20
        slip:
          type: string
          title: Weighbridge slip
          maxLength: 40
        first_kg:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,3})?$
        weighed_in_at:
          type: string
          format: date-time
        status:
          enum:
          - in_yard
          - left
          - sent_away
          type: string
          description: |-
            * `in_yard` - In the yard
            * `left` - Weighed out
            * `sent_away` - Sent away
          x-spec-enum-id: 95b7d6d9448c8abf
          default: in_yard
        left_at:
          type: string
          format: date-time
          nullable: true
        warehouse:
          type: integer
        client:
          type: integer
        deposit:
          type: integer
          nullable: true
        gate_pass:
          type: integer
          nullable: true
      required:
      - client
      - first_kg
      - id
      - number
      - purpose
      - vehicle
      - warehouse
      - warnings
  securitySchemes:
    token:
      type: http
      scheme: bearer
