services:
  database:
    image: postgres:15
    environment:
      POSTGRES_USER: fmea
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set a password}
    volumes:
      - data:/var/lib/postgresql/data
    healthcheck:
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "fmea"]
      interval: 5s
    restart: unless-stopped

  server:
    build: .
    environment:
      FMEAGRAPH_DB: postgresql://fmea@database/fmea
      PGPASSWORD: ${POSTGRES_PASSWORD:?Set a password}
    depends_on:
      database:
        condition: service_healthy
    deploy:
      replicas: 2
    ports:
      - "127.0.0.1:8000-8001:8000"
    restart: unless-stopped

volumes:
  data:
