FROM python:3.11-slim-bookworm AS build
WORKDIR /source
COPY . .
RUN python -m venv /opt/plateau \
    && /opt/plateau/bin/pip install --no-cache-dir --constraint constraints.txt ".[server]"

FROM python:3.11-slim-bookworm
# What WeasyPrint needs to typeset a certificate.
RUN apt-get update \
    && apt-get install --yes --no-install-recommends \
        libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 fonts-dejavu-core \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --create-home plateau \
    && install --directory --owner plateau --group plateau --mode 700 /data /backups
COPY --from=build /opt/plateau /opt/plateau
ENV PATH=/opt/plateau/bin:$PATH \
    PYTHONUNBUFFERED=1 \
    PLATEAU_DATA_DIR=/data
USER plateau
WORKDIR /data
EXPOSE 8000
CMD ["plateau", "--help"]
