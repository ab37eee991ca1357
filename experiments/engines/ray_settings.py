"""Every setting that keeps Ray quiet: it calls nobody, and prints nothing.

Some have no switch, so they replace parts of Ray. That is why its version is pinned.
"""

import logging
import os
import secrets
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from functools import partial
from importlib import import_module
from typing import Any
from unittest.mock import patch

LOOPBACK = "127.0.0.1"

_ENVIRONMENT = {
    # Or Ray finds its own address by way of a public DNS server. Nodes are told theirs instead.
    "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",
    "RAY_USAGE_STATS_ENABLED": "0",
    "RAY_USAGE_STATS_REPORT_URL": "",
    # Or, under `uv run`, it uploads the working directory and builds an environment per worker.
    "RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0",
    "RAY_GRACEFUL_SHUTDOWN_DRAIN_TIMEOUT_S": "0",
}

# These would tie a node of ours to some other cluster.
_UNSET = ("RAY_ADDRESS", "RAY_REDIS_ADDRESS", "RAY_GCS_SERVER_PORT")

NODE_OPTIONS: Mapping[str, Any] = {
    # Looking for accelerators asks cloud metadata addresses.
    "num_gpus": 0,
    "resources": {"TPU": 0},
    "include_dashboard": False,
    "include_log_monitor": False,
    "no_monitor": True,
}

HEAD_CONFIG: Mapping[str, Any] = {
    # A silent node is declared dead after about 20 s, where Ray's defaults take over a minute.
    "health_check_period_ms": 1000,
    "health_check_timeout_ms": 3000,
    "health_check_failure_threshold": 5,
}

JOINING_ENVIRONMENT = {
    # Or an address where no Ray answers blocks for minutes.
    "RAY_gcs_server_port_wait_time_s": "1",
    "RAY_py_gcs_connect_timeout_s": "3",
    "RAY_gcs_rpc_server_connect_timeout_s": "3",
}


def private_environment() -> dict[str, str | None]:
    """Return the variables that make a private Ray need a new token, whatever the user has set."""
    return {
        **dict.fromkeys(name for name in os.environ if name.startswith("RAY_AUTH_")),
        "RAY_ENABLE_K8S_TOKEN_AUTH": None,
        "RAY_AUTH_MODE": "token",
        "RAY_AUTH_TOKEN": secrets.token_hex(32),
        # Under `ray job submit` this names a package that only the job's own cluster has.
        "RAY_JOB_CONFIG_JSON_ENV_VAR": None,
    }


@contextmanager
def environment(changes: Mapping[str, str | None]) -> Iterator[None]:
    """Set these variables for a while; None removes one."""
    before = {name: os.environ.get(name) for name in changes}
    _set_variables(changes)
    try:
        yield
    finally:
        _set_variables(before)


@contextmanager
def quiet_ray(variables: Mapping[str, str | None] | None = None) -> Iterator[None]:
    """Apply the settings and `variables` to this process and its children, for a while.

    This works whether or not Ray has been imported.
    """
    import ray._private.node
    import ray._private.utils
    import ray._private.worker
    from ray._private import ray_constants

    core: Any = import_module("ray._raylet")
    replacements = [
        (ray_constants, "ENABLE_RAY_CLUSTER", False),
        (ray_constants, "RAY_ENABLE_UV_RUN_RUNTIME_ENV", False),
        # It asks cloud metadata addresses, even with the dashboard and the usage reports off.
        (ray._private.node.Node, "start_api_server", _do_nothing),
        # It would exit with status 15, at any point.
        (ray._private.utils, "set_sigterm_handler", _do_nothing),
        # It prints notices of dead workers to standard output, even with log_to_driver=False.
        (ray._private.worker, "listen_error_messages", _do_nothing),
        # ray.shutdown would wait to cancel these for as long as the head is silent.
        (core, "GcsErrorSubscriber", _NoSubscription),
        (core, "GcsLogSubscriber", _NoSubscription),
    ]
    # Ray reads the token and its mode once, and a process may use several clusters in turn.
    reread_mode = partial(core.Config.initialize, "")
    forget_token = core.AuthenticationTokenLoader.instance().reset_cache
    with ExitStack() as stack:
        stack.callback(reread_mode)
        stack.enter_context(
            environment({**_ENVIRONMENT, **dict.fromkeys(_UNSET), **(variables or {})})
        )
        reread_mode()
        forget_token()
        stack.callback(forget_token)
        for owner, name, value in replacements:
            stack.enter_context(patch.object(owner, name, value))
        logger = logging.getLogger("ray")
        stack.callback(logger.setLevel, logger.level)
        logger.setLevel(logging.CRITICAL)
        yield


def _set_variables(values: Mapping[str, str | None]) -> None:
    for name, value in values.items():
        if value is None:
            os.environ.pop(name, None)
        else:
            os.environ[name] = value


def _do_nothing(*_arguments: object, **_options: object) -> None:
    pass


class _NoSubscription:
    __init__ = close = _do_nothing
