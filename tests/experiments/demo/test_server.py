"""The server's answers and refusals, through Flask's own test client, and the command's."""

import socket

import pytest

from oneround.experiments.demo.app import make_app
from oneround.experiments.demo.hosts import allowed_hosts
from oneround.experiments.demo.secret import TeacherSecret
from oneround.experiments.demo.setup import Setup
from oneround.experiments.graphs.load import load_graph
from oneround.protocol.errors import BadInputError

LECTURE = Setup.of_graph(load_graph("lecture"))


@pytest.fixture(scope="module")
def client():
    return make_app(LECTURE, allowed_hosts("127.0.0.1", ["Lab.test"]), None).test_client()


@pytest.mark.parametrize("host", ["localhost", "127.0.0.1:9", "[::1]:8000", "lab.test:80"])
def test_it_answers_to_its_own_names(client, host):
    assert client.get("/", headers={"Host": host, "Origin": f"http://{host}"}).status_code == 200


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "other.test"},
        {"Host": "localhost.other.test"},
        {"Host": "other.test", "Origin": "http://other.test"},
        {"Origin": "http://other.test"},
        {"Origin": "http://localhost:81"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "script"},
    ],
)
def test_it_refuses_other_hosts_and_origins(client, headers):
    assert client.get("/", headers=headers).status_code == 403
    assert client.post("/api/graph", json={"text": "1 2"}, headers=headers).status_code == 403


def test_a_wildcard_allows_only_this_machine_and_named_hosts():
    allowed = allowed_hosts("0.0.0.0", ["lab.test:8000", "2001:db8::1"])
    assert {"127.0.0.1", "localhost", "lab.test", "2001:db8::1"} <= allowed
    assert not {"0.0.0.0", "other.test", "192.0.2.1"} & allowed
    with pytest.raises(BadInputError, match="--allow-host"):
        allowed_hosts("0.0.0.0", ["*"])


def test_it_opens_no_path_that_a_request_names(client, tmp_path):
    graph = tmp_path / "graph.txt"
    graph.write_text("secret hidden\n")
    own = tmp_path / "own.py"
    own.write_text(f"open({str(tmp_path / 'ran')!r}, 'w')")
    answers = [
        client.post("/api/graph", json={"text": str(graph)}),
        client.post("/api/graph", json={"preset": str(graph)}),
        client.post("/api/run", json={"setup": LECTURE.to_json() | {"scheme": f"{own}:Own"}}),
        client.get("/static/../app.py"),
        client.get(f"/static/{graph}", follow_redirects=True),
    ]
    assert [answer.status_code for answer in answers] == [400, 400, 400, 404, 404]
    assert not any("secret" in answer.text for answer in answers)
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"names": []}, "pair of vertex numbers"),
        ({"names": list("aabcd")}, "same name"),
        ({"names": [1, 2, 3, 4, 5]}, "texts"),
        ({"edges": [[0, 5]]}, "pair of vertex numbers"),
        ({"edges": [[0, 1, 2]]}, "pair of vertex numbers"),
        ({"edges": None}, "pair of vertex numbers"),
        ({"positions": [[0, float("nan")]] * 5}, "position"),
        ({"seed": None}, "seed must be a whole number"),
        ({"seed": 1.5}, "seed must be a whole number"),
        ({"repetitions": 10**6}, "from 1 to 16"),
        ({"scheme": ["textbook"]}, "schemes are"),
        ({"other": 1}, "just these"),
    ],
)
def test_a_bad_setup_gets_its_cause(client, change, cause):
    answer = client.post("/api/story", json={"setup": LECTURE.to_json() | change})
    assert (answer.status_code, answer.mimetype) == (400, "text/plain")
    assert cause in answer.text


def test_bad_requests_get_a_message(client):
    assert client.post("/api/story", json=[1]).status_code == 400
    assert client.post("/api/story", data="{}").status_code == 415
    assert client.post("/api/probe", json={"setup": LECTURE.to_json()}).status_code == 400
    assert client.get("/exercise?seed=x").status_code == 400
    assert "too much text" in client.post("/api/graph", json={"text": "1 2\n" * 10**6}).text


def test_the_first_line_of_a_paste_can_be_settled(client):
    def names(header):
        pasted = {"text": "Ada Bo\nCy Di\n", "header": header}
        return client.post("/api/graph", json=pasted).json["drawing"]["names"]

    assert (names(True), names(False)) == (["Cy", "Di"], ["Ada", "Bo", "Cy", "Di"])


@pytest.mark.parametrize(
    ("text", "names", "edges"),
    [
        ("Student\tFriend\nAda\tBo\nCy\t\n\tDi\n", "Ada Bo Cy Di", 1),
        ("Name\tPartner\nAda\tBo\nCy\tDi\n", "Ada Bo Cy Di", 2),
        ("Ada Bo\nCy Di\nEd\n", "Ada Bo Cy Di Ed", 2),
        ("StudentA,StudentB\nStudentC,StudentD\n", "StudentA StudentB StudentC StudentD", 2),
        ('Timestamp,Your name,Who?\n9:01,"Ada",Bo\n9:02,Bo,\n', "Ada Bo", 1),
        ("*Vertices 3\n1 a\n2 b\n3 c\n*Edges\n1 2\n", "a b c", 1),
    ],
)
def test_a_pasted_table_is_read_as_a_teacher_means_it(client, text, names, edges):
    drawing = client.post("/api/table", json={"text": text}).json["drawing"]
    assert (sorted(drawing["names"]), len(drawing["edges"])) == (names.split(), edges)


@pytest.mark.parametrize(
    ("pasted", "cause"),
    [
        ({"text": " \n"}, "Paste two names"),
        ({"text": 7}, "as text"),
        ({"text": 'a,"b\nc,d\n'}, "never closed"),
        ({"text": "a b\n", "columns": [0, 2]}, "two of the table's columns"),
        ({"text": "a b\n", "columns": [1, 1]}, "two different columns"),
        ({"text": "a b\n", "header": True}, "hold no names"),
        ({"text": "1 2\n3 99999999999\n" + "".join(f"{v}\n" for v in range(70))}, "1 to 64"),
    ],
)
def test_a_bad_paste_gets_its_cause_and_no_flag(client, pasted, cause):
    said = client.post("/api/table", json=pasted).text
    assert cause in said and "--" not in said


def test_beyond_loopback_the_answer_key_needs_the_secret():
    secret = TeacherSecret(trusts_loopback=True)
    client = make_app(LECTURE, ["localhost", "lab.test"], None, secret).test_client()
    afar = {"environ_base": {"REMOTE_ADDR": "192.0.2.9"}}

    def has_key(**origin):
        page = client.get("/exercise", **origin).text
        assert 'id="exercise"' in page
        return 'id="key"' in page

    assert has_key() and not has_key(**afar) and not has_key(headers={"Host": "lab.test"})
    client.get("/?secret=wröng", **afar)
    assert not has_key(**afar)
    assert secret.text not in client.get(f"/?secret={secret.text}", **afar).location
    assert has_key(**afar)


def test_sixty_four_vertices_is_the_limit(client, cli):
    def paste(n):
        return client.post("/api/graph", json={"text": "".join(f"0 {v}\n" for v in range(1, n))})

    assert len(paste(64).json["drawing"]["names"]) == 64
    assert "1 to 64 vertices, and this one has 65" in paste(65).text
    refused = cli("demo", "complete:n=1000000", "--no-browser")
    assert refused.returncode == 2 and "1 to 64 vertices" in refused.stderr


def test_a_port_in_use_is_named(cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        refused = cli("demo", "--no-browser", "--port", taken.getsockname()[1])
    assert refused.returncode == 2 and "give another --port" in refused.stderr


def test_an_export_that_cannot_be_written_writes_nothing(cli, tmp_path):
    refused = cli("demo", "--export", tmp_path / "no/talk.html", "--exercise", tmp_path / "e.html")
    assert refused.returncode == 2 and "there is no folder" in refused.stderr
    assert not list(tmp_path.iterdir())
