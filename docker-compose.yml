# Plateau on a server, behind the site's TLS proxy.
# docs/administrator/server.md has the steps and the variables for .env.
name: plateau

x-plateau: &plateau
  build: .
  init: true
  environment:
    PLATEAU_URL: ${PLATEAU_URL:?set it in .env to the https address at which people reach Plateau}
    PLATEAU_SECRET_KEY: ${PLATEAU_SECRET_KEY:?set it in .env to 50 or more random characters}
    PLATEAU_TIME_ZONE: ${PLATEAU_TIME_ZONE:?set it in .env, for instance to Europe/Warsaw}
    PLATEAU_HOSTS: ${PLATEAU_HOSTS:-}
    PLATEAU_PROXIES: ${PLATEAU_PROXIES:-}
    PLATEAU_RUNS_PER_USER: ${PLATEAU_RUNS_PER_USER:-}
    PLATEAU_RUN_TIME_LIMIT: ${PLATEAU_RUN_TIME_LIMIT:-}
    PLATEAU_RUN_SILENCE: ${PLATEAU_RUN_SILENCE:-}
    PLATEAU_THREADS_PER_RUN: ${PLATEAU_THREADS_PER_RUN:-}
    DATABASE_URL: postgresql://plateau@postgres:5432/plateau
    # Apart from the address, so that it may hold any character.
    PGPASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    REDIS_URL: redis://redis:6379/0
  volumes:
    - data:/data
    - ${PLATEAU_BACKUPS:-backups}:/backups

services:
  migrate:
    <<: *plateau
    command: [plateau, migrate]
    depends_on:
      postgres: {condition: service_healthy}

  web:
    <<: *plateau
    command: [gunicorn, "uncertainty_app.wsgi", "--bind=0.0.0.0:8000", "--workers=2", "--threads=4", "--timeout=120"]
    restart: unless-stopped
    ports:
      - ${PLATEAU_PUBLISH:-127.0.0.1:8000}:8000
    depends_on:
      migrate: {condition: service_completed_successfully}
      redis: {condition: service_started}
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/healthz', timeout=8)"]
      interval: 15s
      timeout: 10s
      start_period: 60s

  worker:
    <<: *plateau
    command: [plateau, worker]
    restart: unless-stopped
    depends_on:
      migrate: {condition: service_completed_successfully}
      redis: {condition: service_healthy}
    healthcheck:
      test:
        - CMD-SHELL
        - >-
          CELERY_BROKER_URL="$$(python -c 'from uncertainty_app.environment import redis_url; print(redis_url())')"
          celery inspect ping --timeout 10 --destination "celery@$$(uname -n)"
      interval: 60s
      timeout: 30s
      start_period: 60s

  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: plateau
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    shm_size: 256mb
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, which the image's first-start server does not yet offer.
      test: [CMD, pg_isready, --host=127.0.0.1, --port=5432, --username=plateau]
      interval: 5s
      start_period: 60s

  redis:
    image: redis:7
    # Nothing is saved: the database knows which runs wait.
    command: [redis-server, --save, ""]
    restart: unless-stopped
    healthcheck:
      test: [CMD, redis-cli, -p, "6379", ping]
      interval: 5s

volumes:
  backups:
  data:
  database:
