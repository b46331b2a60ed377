FROM --platform=$BUILDPLATFORM golang:1.26.8 AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
ARG TARGETOS
ARG TARGETARCH
RUN CGO_ENABLED=0 GOOS=$TARGETOS GOARCH=$TARGETARCH go build -trimpath -ldflags="-s -w" -o /out/tollgate ./cmd/tollgate
RUN mkdir /out/data

# This base has CA certificates and time zones, and no shell.
FROM gcr.io/distroless/static-debian13:nonroot
COPY --from=build /out/tollgate /usr/local/bin/tollgate
# A new volume takes its owner from this folder.
COPY --from=build --chown=65532:65532 /out/data /data
# By number, so that Kubernetes can check runAsNonRoot.
USER 65532:65532
ENV TOLLGATE_LISTEN=:8080
ENV TOLLGATE_DATA_DIR=/data
VOLUME /data
EXPOSE 8080
HEALTHCHECK --interval=10s --timeout=6s --start-period=30s CMD ["/usr/local/bin/tollgate", "health"]
ENTRYPOINT ["/usr/local/bin/tollgate"]
CMD ["serve"]
