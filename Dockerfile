FROM python:3.11-slim
# Pictures in scripts other than Latin, Greek and Cyrillic need these fonts.
RUN apt-get update && apt-get install -y --no-install-recommends fonts-noto-core fonts-noto-cjk \
    && rm -rf /var/lib/apt/lists/*
WORKDIR /source
COPY pyproject.toml constraints.txt README.md LICENSE ./
COPY fmeagraph fmeagraph
COPY api api
COPY ontology ontology
COPY examples examples
RUN pip install --no-cache-dir --constraint constraints.txt ".[postgres]" && useradd --create-home fmeagraph
USER fmeagraph
WORKDIR /home/fmeagraph
EXPOSE 8000
HEALTHCHECK CMD ["python", "-c", "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8000/ready')"]
ENTRYPOINT ["fmeagraph"]
CMD ["serve", "--host", "0.0.0.0"]
