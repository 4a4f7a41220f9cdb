# The service, for a Neo4j that NEO4J_URI names. See docs/reference/service.md.
FROM python:3.11-slim

COPY . /source
RUN pip install --no-cache-dir /source && useradd --create-home kg-rz
USER kg-rz
WORKDIR /home/kg-rz

EXPOSE 8000
HEALTHCHECK --start-period=30s CMD ["python", "-c", "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/health')"]
# Within a container it has to listen on all addresses, and so needs KG_RZ_TOKEN.
CMD ["kg-rz", "serve", "--host", "0.0.0.0"]
