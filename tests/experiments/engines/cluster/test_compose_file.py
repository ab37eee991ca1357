"""What docker-compose.yml and the Dockerfile say. test_cluster.py runs their commands."""

import json
import tomllib

from support import ROOT


def test_there_is_no_default_token(compose_config):
    done = compose_config()
    assert done.returncode != 0
    assert "RAY_AUTH_TOKEN" in done.stderr


def test_only_the_demo_is_published_and_only_on_loopback(compose):
    published = [
        (name, port["host_ip"])
        for name, service in compose["services"].items()
        for port in service.get("ports", [])
    ]
    assert published == [("demo", "127.0.0.1")]
    for name in ("head", "worker", "sweep"):
        (network,) = compose["services"][name]["networks"]
        assert compose["networks"][network]["internal"]


def test_services_are_not_root_and_have_shared_memory_and_health_checks(compose):
    for name, service in compose["services"].items():
        assert int(service["user"].split(":")[0]) > 0
        assert int(service["shm_size"]) >= 1 << 30
        assert ("healthcheck" in service) == (name != "sweep")


def test_workers_scale(compose_config):
    done = compose_config(RAY_AUTH_TOKEN="secret", ONEROUND_WORKERS="5", ONEROUND_CPUS="3")
    worker = json.loads(done.stdout)["services"]["worker"]
    assert worker["deploy"]["replicas"] == 5
    assert worker["command"][-2:] == ["--cpus", "3"]
    assert "container_name" not in worker


def test_the_image_gets_the_package_and_nothing_else():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())
    needed = {"pyproject.toml", "constraints.txt", project["project"]["readme"]}
    needed.update(project["tool"]["setuptools"]["package-dir"].values())
    lines = (ROOT / ".dockerignore").read_text().splitlines()
    assert "*" in lines
    assert {line[1:] for line in lines if line.startswith("!")} == needed
    assert all((ROOT / name).exists() for name in needed)
    assert 'ENTRYPOINT ["oneround"]' in (ROOT / "Dockerfile").read_text()
