# Set POSTGRES_PASSWORD (in .env, say) and make a first key before `up`; see docs/deployment.md.
name: stress-strength

x-program: &program
  build: .
  init: true
  stop_grace_period: 20s
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  environment:
    STRESS_STRENGTH_DATABASE_URL: postgresql://stress_strength@db:5432/stress_strength
    # Apart from the URL, so that it may hold any character.
    PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD to a password of your own}
    STRESS_STRENGTH_ROOT_PATH: ${STRESS_STRENGTH_ROOT_PATH:-}
    STRESS_STRENGTH_CORS_ORIGINS: ${STRESS_STRENGTH_CORS_ORIGINS:-}

services:
  db:
    image: postgres:18
    restart: unless-stopped
    command: [postgres, --max_connections=300]
    environment:
      POSTGRES_USER: stress_strength
      POSTGRES_DB: stress_strength
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD to a password of your own}
    volumes:
      - database:/var/lib/postgresql
    healthcheck:
      # Over TCP, since the image's first, temporary server answers on the socket.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=stress_strength]
      interval: 5s
      retries: 12

  migrate:
    <<: *program
    command: [migrate]
    depends_on:
      db: {condition: service_healthy}

  api:
    <<: *program
    restart: unless-stopped
    command: [serve, --host, 0.0.0.0, --port, "8000", --workers, "0"]
    ports: ["${PUBLISH:-127.0.0.1:8000}:8000"]
    depends_on:
      migrate: {condition: service_completed_successfully}
    healthcheck:
      test:
        - CMD
        - python
        - -c
        - import http.client as h; c = h.HTTPConnection("127.0.0.1", 8000); c.request("GET", "/readyz"); assert c.getresponse().status == 200
      interval: 10s
      timeout: 5s
      start_period: 30s

  worker:
    <<: *program
    restart: unless-stopped
    command: [worker, --workers, "1"]
    deploy: {replicas: 2}
    depends_on:
      migrate: {condition: service_completed_successfully}
    healthcheck:
      # The command replaces its own dead workers; what it cannot mend is a lost database.
      test:
        - CMD
        - python
        - -c
        - import os, psycopg; psycopg.connect(os.environ["STRESS_STRENGTH_DATABASE_URL"]).close()
      interval: 30s
      timeout: 10s

volumes:
  database:
