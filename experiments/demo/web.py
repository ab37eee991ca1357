"""What every route needs: a field of the request, and a refusal in plain words."""

from typing import Any

from flask import Response, request

from ...protocol.errors import BadInputError


def field(name: str) -> Any:
    try:
        body = request.get_json()
    except RecursionError:
        body = None
    if not isinstance(body, dict):
        raise BadInputError("the request must be a JSON object")
    return body.get(name)


def plain(message: str, status: int) -> Response:
    return Response(message.encode(errors="backslashreplace"), status, mimetype="text/plain")
