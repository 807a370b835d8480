# Set POSTGRES_PASSWORD (letters and digits) in a .env file, with any other setting that
# docs/operations.md lists. `docker compose logs init` then gives the first officer's password.
x-app: &app
  build: .
  restart: unless-stopped
  environment:
    DATABASE_URL: postgres://ncdex:${POSTGRES_PASSWORD:?set it in .env}@postgres/ncdex
    REDIS_URL: redis://redis/0
    NCDEX_URL: ${NCDEX_URL:-http://127.0.0.1:8000}
    NCDEX_ALLOWED_HOSTS: ${NCDEX_ALLOWED_HOSTS:-}
    NCDEX_PROXIES: ${NCDEX_PROXIES:-}
    NCDEX_STORAGE: ${NCDEX_STORAGE:-}
    NCDEX_SECRET_KEY: ${NCDEX_SECRET_KEY:-}
    NCDEX_SIGNING_PKCS12: ${NCDEX_SIGNING_PKCS12:-}
    NCDEX_SIGNING_PASSWORD: ${NCDEX_SIGNING_PASSWORD:-}
    EMAIL_URL: ${EMAIL_URL:-}
    NCDEX_FROM_EMAIL: ${NCDEX_FROM_EMAIL:-}
    NCDEX_WEBHOOK_HOSTS: ${NCDEX_WEBHOOK_HOSTS:-}
    NCDEX_SECOND_OFFICER: ${NCDEX_SECOND_OFFICER:-}
    NCDEX_RATE_LIMIT: ${NCDEX_RATE_LIMIT:-}
    NCDEX_JOB_PATIENCE: ${NCDEX_JOB_PATIENCE:-}
    NCDEX_LOG_LEVEL: ${NCDEX_LOG_LEVEL:-}
  volumes:
    - data:/data
    # A folder, since a mounted file would stay the old one after a renewal.
    - ./signing:/signing:ro
  depends_on:
    init:
      condition: service_completed_successfully
    redis:
      condition: service_started

services:
  init:
    <<: *app
    restart: "no"
    command: ncdex-delivery init
    depends_on:
      postgres:
        condition: service_healthy
  web:
    <<: *app
    ports:
      - 127.0.0.1:8000:8000
    healthcheck:
      test: [CMD, python, -c, "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8000/readyz')"]
  worker:
    <<: *app
    command: celery --app ncdex_delivery worker
  beat:
    <<: *app
    command: celery --app ncdex_delivery beat
  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: ncdex
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: pg_isready --host 127.0.0.1 --username ncdex
      interval: 2s
      retries: 30
  redis:
    image: redis:7
    restart: unless-stopped
    command: [redis-server, --save, ""]

volumes:
  data:
  postgres:
