# docs/operations.md says which variables to set. Passwords stand in URLs, so use letters and digits only.
name: riskportal

x-environment: &environment
  DATABASE_URL: postgres://portal:${RISKPORTAL_DATABASE_PASSWORD:?}@database/portal
  REDIS_URL: redis://:${RISKPORTAL_REDIS_PASSWORD:?}@broker/0
  RISKPORTAL_SECRET_KEY: ${RISKPORTAL_SECRET_KEY:?}
  RISKPORTAL_URL: ${RISKPORTAL_URL:-}

x-portal: &portal
  image: riskportal
  build:
    context: ..
    dockerfile: docker/Dockerfile
  init: true
  restart: unless-stopped
  environment: *environment
  volumes:
    - files:/var/lib/riskportal/files
  depends_on:
    prepare:
      condition: service_completed_successfully
    broker:
      condition: service_healthy

x-worker-health: &worker-health
  test: ["CMD", "riskportal", "worker", "--check"]
  interval: 60s
  timeout: 30s
  start_period: 60s

services:
  database:
    image: postgis/postgis:15-3.5
    restart: unless-stopped
    command: ["postgres", "-c", "max_connections=200"]
    environment:
      POSTGRES_USER: owner
      POSTGRES_PASSWORD: ${RISKPORTAL_OWNER_PASSWORD:?}
      RISKPORTAL_DATABASE_PASSWORD: ${RISKPORTAL_DATABASE_PASSWORD:?}
    volumes:
      - database:/var/lib/postgresql/data
      - ./create-database.sh:/docker-entrypoint-initdb.d/20-riskportal.sh:ro
    healthcheck:
      # Over TCP, since the image's first, temporary server listens on its socket only.
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "owner"]
      interval: 5s
      retries: 30

  broker:
    image: redis:7-alpine
    restart: unless-stopped
    user: redis
    environment:
      REDISCLI_AUTH: ${RISKPORTAL_REDIS_PASSWORD:?}
    command: ["sh", "-c", 'exec redis-server --save "" --requirepass "$$REDISCLI_AUTH"']
    healthcheck:
      test: ["CMD", "redis-cli", "-e", "ping"]
      interval: 5s
      retries: 30

  prepare:
    <<: *portal
    restart: "no"
    command: ["prepare"]
    environment:
      <<: *environment
      DATABASE_URL: postgres://owner:${RISKPORTAL_OWNER_PASSWORD:?}@database/portal
    volumes:
      - files:/var/lib/riskportal/files
      - backups:/var/lib/riskportal/backups
    depends_on:
      database:
        condition: service_healthy

  web:
    <<: *portal
    ports:
      - 127.0.0.1:${RISKPORTAL_PORT:-8000}:8000
    healthcheck:
      test: ["CMD", "entrypoint.sh", "healthy"]
      interval: 15s
      timeout: 10s
      start_period: 60s

  worker:
    <<: *portal
    command: ["worker", "--queue", "small"]
    healthcheck: *worker-health
    deploy:
      replicas: 2

  large-worker:
    <<: *portal
    command: ["worker", "--queue", "large"]
    healthcheck: *worker-health

volumes:
  database:
  files:
  backups:
