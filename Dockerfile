FROM python:3.12-slim
COPY . /source
RUN pip install --no-cache-dir --prefer-binary "/source[mpi]" && rm -r /source && useradd --create-home ppneo
USER ppneo
ENTRYPOINT ["ppneo"]
CMD ["serve"]
