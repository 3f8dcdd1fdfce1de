# The proxy in front of two different stores. Only the proxy can be reached from the host.
services:
  diachron:
    build: { context: ., target: diachron }
    command: ["serve"]
    environment:
      DIACHRON_CONFIG: /etc/diachron/diachron.json
      DIACHRON_TOKEN: ${DIACHRON_TOKEN:-}
    volumes:
      - ./packaging/compose.json:/etc/diachron/diachron.json:ro
    ports:
      - 127.0.0.1:7979:7979
    healthcheck:
      test: ["CMD", "curl", "--silent", "--fail", "http://localhost:7979/health"]
      interval: 5s
      start_period: 60s
    depends_on: [oxigraph, virtuoso]
    restart: unless-stopped

  oxigraph:
    build: { context: ., target: diachron }
    entrypoint: ["oxigraph"]
    command: ["serve", "--location", "/data", "--bind", "0.0.0.0:7878"]
    volumes:
      - oxigraph:/data
    init: true
    restart: unless-stopped

  virtuoso:
    build: { context: ., target: virtuoso }
    volumes:
      - virtuoso:/data
    restart: unless-stopped

volumes:
  oxigraph:
  virtuoso:
