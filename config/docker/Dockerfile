FROM rust:1-bookworm AS build
WORKDIR /src
COPY . .
RUN cargo build --release --locked -p packd

FROM debian:bookworm-slim
RUN apt-get update \
    && apt-get install -y --no-install-recommends ca-certificates curl \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --home-dir /var/lib/packd --create-home --shell /usr/sbin/nologin packd
COPY --from=build /src/target/release/packd /usr/bin/packd
USER 10001
WORKDIR /var/lib/packd
EXPOSE 8080
ENTRYPOINT ["packd"]
CMD ["run"]
