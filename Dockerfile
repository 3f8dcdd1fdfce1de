FROM debian:12-slim AS build
WORKDIR /source
COPY . .
RUN scripts/install run \
    && apt-get install --yes --no-install-recommends dpkg-dev file
RUN cmake -S . -B build -G Ninja -DCMAKE_BUILD_TYPE=Release \
    && cmake --build build --target package

# The second store of docker-compose.yml.
FROM debian:12-slim AS virtuoso
RUN apt-get update \
    && apt-get install --yes --no-install-recommends virtuoso-opensource-7-bin \
    && rm -rf /var/lib/apt/lists/* \
    && install -d -o nobody /data
COPY packaging/virtuoso.ini /etc/virtuoso.ini
USER nobody
WORKDIR /data
EXPOSE 8890
CMD ["virtuoso-t", "+configfile", "/etc/virtuoso.ini", "+foreground"]

# The proxy, with Oxigraph for `--local`.
FROM debian:12-slim AS diachron
COPY --from=build /source/build/*.deb /tmp/
COPY --from=build /source/.tools/venv/bin/oxigraph /usr/local/bin/
RUN apt-get update \
    && apt-get install --yes --no-install-recommends ca-certificates curl /tmp/*.deb \
    && rm -rf /var/lib/apt/lists/* /tmp/*.deb \
    && install -d -o nobody /data
USER nobody
WORKDIR /data
ENV DIACHRON_LISTEN=0.0.0.0:7979
EXPOSE 7979
ENTRYPOINT ["diachron"]
CMD ["serve", "--local", "/data"]
