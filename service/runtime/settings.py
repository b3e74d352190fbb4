"""Every setting. Each is also the environment variable MATCHPROOF_ plus its name in capitals."""

from functools import cached_property
from typing import Literal

from pydantic import Field, SecretStr
from pydantic_settings import BaseSettings, SettingsConfigDict

from service.runtime import machine

MIB = 1 << 20
_IDLE_PROCESS_BYTES = 256 * MIB
_SEARCHES_PER_CORE = 3  # more than one, so that a brief search need not wait for the end of a long one


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="MATCHPROOF_", env_ignore_empty=True, frozen=True)

    host: str = Field(default="127.0.0.1", description="The address to listen on.")
    port: int = Field(default=8000, ge=0, le=65535, description="The port to listen on.")
    workers: int = Field(default=1, ge=1, description="Server processes.")
    threads: int = Field(default=0, ge=0, description="Cores for each process. 0 shares out the CPU limit.")
    api_keys: SecretStr = Field(
        default=SecretStr(""), description="Comma-separated bearer keys. Empty leaves /v1 open."
    )
    log_level: Literal["debug", "info", "warning", "error"] = Field(
        default="info", description="`info` logs each request."
    )

    default_time_limit: float = Field(
        default=30, gt=0, description="Seconds, for a request that states no `time_limit`."
    )
    max_time_limit: float = Field(default=300, gt=0, description="Seconds. A longer `time_limit` is cut to this.")
    stall_timeout: float = Field(default=10, gt=0, description="Seconds that an upload or a download may stand still.")
    transfer_timeout: float = Field(default=120, gt=0, description="Seconds for a whole upload or download.")
    drain_delay: float = Field(default=0, ge=0, description="Seconds to keep listening, unready, after SIGTERM.")

    max_body_bytes: int = Field(default=256 * MIB, ge=1, le=2**31 - 1, description="Of a body, after gzip.")
    max_answer_bytes: int = Field(default=256 * MIB, ge=1, description="Of an answer.")
    max_table_bytes: int = Field(default=64 * MIB, ge=1, description="Of a request's tables, with workbooks unpacked.")
    max_pairs: int = Field(default=25_000_000, ge=1, le=250_000_000, description="Pairs, or cells of a matrix.")
    max_members: int = Field(
        default=2_000_000, ge=1, le=100_000_000, description="Workers and tasks together, or nodes."
    )
    max_batch_items: int = Field(default=1000, ge=1, description="Instances in a batch.")
    max_nesting: int = Field(default=32, ge=1, le=200, description="Depth of JSON arrays and objects.")
    max_searches: int = Field(default=0, ge=0, description="At once in each process. 0 is three for each core.")
    max_queue: int = Field(default=256, ge=0, description="Requests that may wait in each lane.")
    max_queue_bytes: int = Field(default=512 * MIB, ge=0, description="Of the bodies that wait in each lane.")
    max_memory_bytes: int = Field(
        default=0,
        ge=0,
        description="For the requests in flight in each process. 0 shares out most of the memory limit.",
    )

    @cached_property
    def cores(self) -> int:
        return self.threads or max(1, machine.cores() // self.workers)

    @cached_property
    def searches(self) -> int:
        return self.max_searches or _SEARCHES_PER_CORE * self.cores

    @cached_property
    def memory_budget(self) -> int:
        share = machine.memory() // self.workers
        return self.max_memory_bytes or max(share - _IDLE_PROCESS_BYTES, share // 4) * 3 // 4

    @cached_property
    def keys(self) -> list[str]:
        return [key.strip() for key in self.api_keys.get_secret_value().split(",") if key.strip()]
