"""What an operator can set. Each is an environment variable `STRESS_STRENGTH_<NAME>`."""

import os
import re
from pathlib import Path
from typing import Annotated, Literal

import platformdirs
from pydantic import Field, field_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

PREFIX = "STRESS_STRENGTH_"
MEGABYTE = 2**20


class SetupError(Exception):
    """A command cannot do its work. The message tells the operator what to change."""


def is_root() -> bool:
    return os.geteuid() == 0


def _default_data_dir() -> Path:
    if is_root():
        return Path("/var/lib/stress-strength")
    return platformdirs.user_data_path("stress-strength")


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Settings(BaseSettings):
    model_config = SettingsConfigDict(
        env_prefix=PREFIX, env_ignore_empty=True, frozen=True, hide_input_in_errors=True
    )

    host: str = Field(default="127.0.0.1", min_length=1)
    port: int = Field(default=8000, ge=0, le=65535)
    data_dir: Path = Field(default_factory=_default_data_dir)
    database_url: str | None = Field(default=None, repr=False)
    workers: int = Field(default_factory=_cores, ge=0, le=1024)
    root_path: str = ""
    cors_origins: Annotated[list[str], NoDecode] = Field(default_factory=list)
    log_level: Literal["debug", "info", "warning", "error"] = "info"
    max_body_mb: float = Field(default=64, gt=0, le=512)
    max_upload_mb: float = Field(default=100, gt=0, le=512)
    max_queued: int = Field(default=1000, ge=1)
    worker_timeout: float = Field(default=15, ge=2, le=3600)

    @field_validator("root_path")
    @classmethod
    def _path(cls, value: str) -> str:
        path = f"/{value.strip('/')}".rstrip("/")
        if not re.fullmatch(r"(/[\w.~-]+)*", path, re.ASCII):
            raise ValueError("give a plain path, such as /reliability")
        return path

    @field_validator("cors_origins", mode="before")
    @classmethod
    def _origins(cls, value: str | list[str]) -> list[str]:
        listed = re.findall(r"[^\s,]+", value) if isinstance(value, str) else value
        origins = [origin.rstrip("/").lower() for origin in listed]
        if not all(re.fullmatch(r"\*|https?://[^/*]+", origin) for origin in origins):
            raise ValueError("give origins such as https://plm.example.com, separated by commas")
        return origins

    @field_validator("log_level", mode="before")
    @classmethod
    def _any_case(cls, value: str) -> str:
        return value.lower()
