FROM python:3.12-slim AS build
WORKDIR /source
COPY pyproject.toml constraints.txt README.md LICENSE ./
COPY migrations migrations
COPY service service
RUN python -m venv /opt/stress-strength \
    && /opt/stress-strength/bin/pip install --no-cache-dir --constraint constraints.txt .

FROM python:3.12-slim
RUN useradd --uid 10001 --user-group --create-home stress-strength \
    && install --directory --owner stress-strength --group stress-strength /data
COPY --from=build /opt/stress-strength /opt/stress-strength
ENV PATH=/opt/stress-strength/bin:$PATH \
    STRESS_STRENGTH_DATA_DIR=/data
USER 10001
EXPOSE 8000
ENTRYPOINT ["stress-strength"]
CMD ["serve", "--host", "0.0.0.0"]
