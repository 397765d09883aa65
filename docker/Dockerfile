# Build from the project's root: docker build -f docker/Dockerfile -t riskportal .
FROM python:3.11-slim-bookworm AS build
WORKDIR /source
RUN python -m venv /opt/riskportal
COPY requirements.txt ./
RUN /opt/riskportal/bin/pip install --no-cache-dir -r requirements.txt
COPY pyproject.toml README.md ./
COPY riskportal riskportal
COPY assessments assessments
COPY plugins plugins
RUN /opt/riskportal/bin/pip install --no-cache-dir --no-deps .

FROM python:3.11-slim-bookworm
# GDAL and GEOS are for GeoDjango. The client, of the server's major version, is for backup and restore.
RUN apt-get update \
    && apt-get install --yes --no-install-recommends gdal-bin postgresql-client-15 \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --system --uid 10001 --create-home --home-dir /var/lib/riskportal riskportal \
    && install --directory --owner riskportal /var/lib/riskportal/files /var/lib/riskportal/backups
COPY --from=build /opt/riskportal /opt/riskportal
COPY docker/entrypoint.sh /usr/local/bin/entrypoint.sh
ENV PATH=/opt/riskportal/bin:$PATH \
    RISKPORTAL_HOME=/var/lib/riskportal \
    NUMBA_CACHE_DIR=/var/lib/riskportal/compiled \
    PYTHONUNBUFFERED=1
USER 10001
WORKDIR /var/lib/riskportal
EXPOSE 8000
ENTRYPOINT ["entrypoint.sh"]
CMD ["web", "--bind", "0.0.0.0:8000"]
