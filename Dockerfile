# Any glibc image whose python3 is 3.11 or newer and has the venv module.
ARG BASE_IMAGE=python:3.11-slim-bookworm

FROM ${BASE_IMAGE} AS build
ENV PATH=/opt/matchproof/bin:$PATH PIP_NO_CACHE_DIR=1 PIP_DISABLE_PIP_VERSION_CHECK=1
WORKDIR /source
COPY requirements.txt ./
RUN python3 -m venv /opt/matchproof && pip install --only-binary :all: --requirement requirements.txt
COPY pyproject.toml README.md LICENSE ./
COPY matchproof matchproof
COPY service service
COPY solvers solvers
RUN pip install --no-deps . && pip check && pip uninstall --yes pip setuptools

# Compiling runs the kernels, so by default the levels are all those that the building machine can run.
ARG CPU_LEVELS=
WORKDIR /
RUN for level in ${CPU_LEVELS:-$(python -m service.runtime.portability)}; do \
        NUMBA_CPU_NAME=$level NUMBA_CPU_FEATURES= MATCHPROOF_CACHE_DIR=/opt/matchproof/kernels/$level \
        matchproof compile || exit 1; \
    done

FROM ${BASE_IMAGE}
LABEL org.opencontainers.image.title=matchproof org.opencontainers.image.licenses=MIT
COPY --from=build /opt/matchproof /opt/matchproof
# The cache folder is used only on a CPU that can run none of the shipped levels.
ENV PATH=/opt/matchproof/bin:$PATH \
    MATCHPROOF_HOST=0.0.0.0 \
    MATCHPROOF_PORT=8000 \
    MATCHPROOF_KERNELS_DIR=/opt/matchproof/kernels \
    MATCHPROOF_CACHE_DIR=/tmp/matchproof
USER 10001:10001
EXPOSE 8000
HEALTHCHECK --interval=5s --timeout=3s --start-period=120s \
    CMD ["python", "-c", "import http.client, os; c = http.client.HTTPConnection('127.0.0.1', int(os.environ['MATCHPROOF_PORT'])); c.request('GET', '/readyz'); raise SystemExit(c.getresponse().status != 200)"]
ENTRYPOINT ["matchproof"]
CMD ["serve"]
