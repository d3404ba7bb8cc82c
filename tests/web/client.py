"""The server as a tab sees it, without a browser."""

import http.client
import json
import time
from typing import NamedTuple
from urllib.parse import urlsplit

PATIENCE_S = 60
DIAL = {"scale": "manual", "resolution": "0.01 g"}
EIGHT_COINS = DIAL | {"goal": "fewest", "count": "8", "nominal": "5.3 g", "step": "1 g", "total": "2"}


def until(condition, what=str):
    """A look costs a browser several milliseconds, so a long wait looks less often."""
    began_s = time.monotonic()
    while (waited_s := time.monotonic() - began_s) < PATIENCE_S:
        if found := condition():
            return found
        time.sleep(min(0.04 + waited_s / 2, 0.2))
    raise AssertionError(f"waited in vain for {what()}")


class Response(NamedTuple):
    status: int
    headers: dict
    text: str

    @property
    def json(self):
        return json.loads(self.text)


class Client:
    def __init__(self, url):
        self.address = urlsplit(url)

    def request(self, path, body=None, headers=None):
        """A path that starts with a slash lacks the key. A body makes it a POST."""
        connection = http.client.HTTPConnection(self.address.hostname, self.address.port, timeout=60)
        target = path if path.startswith("/") else self.address.path + path
        content = json.dumps(body) if isinstance(body, dict) else body
        connection.request("GET" if body is None else "POST", target, content, headers or {})
        with connection.getresponse() as response:
            answer = Response(
                response.status, {k.lower(): v for k, v in response.getheaders()}, response.read().decode()
            )
        connection.close()
        return answer

    def ask(self, path, body=None):
        response = self.request(path, body)
        assert response.status == 200, response.text
        return response.json

    @property
    def state(self):
        return self.ask("news")["parts"]

    def wait(self, condition):
        return until(lambda: condition(state := self.state) and state, lambda: self.state)

    def connect(self, values):
        self.ask("connect", values)
        return self.wait(lambda state: state["scale"]["status"] != "connecting")["scale"]

    def prompt(self, after=None):
        """None once the job has ended."""
        state = self.wait(lambda state: not state["job"] or (state["prompt"] and state["prompt"] != after))
        return state["prompt"]

    def answer(self, prompt, reply="loaded", **fields):
        return self.request("answer", {"token": prompt["token"], "reply": reply, **fields})

    def finish(self, fields_for=lambda prompt: {}):
        """Answers every prompt, and gives the state afterwards."""
        prompt = None
        while prompt := self.prompt(after=prompt):
            response = self.answer(prompt, **fields_for(prompt))
            assert response.status == 200, response.text
        return self.state
