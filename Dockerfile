FROM python:3.11-slim
COPY . /source
RUN pip install --no-cache-dir --constraint /source/constraints.txt '/source[s3]' \
    && rm -r /source \
    && useradd --system ncdex \
    && install -d -o ncdex -m 700 /data
USER ncdex
ENV NCDEX_HOME=/data PYTHONUNBUFFERED=1
WORKDIR /data
VOLUME /data
EXPOSE 8000
CMD ["gunicorn", "ncdex_delivery.wsgi", "--bind", "0.0.0.0:8000", "--workers", "4", "--threads", "4"]
