"""The connection to a gateway."""

from __future__ import annotations

from os import PathLike
from pathlib import Path
from typing import Iterator, TypeVar
from urllib.parse import urlsplit

import grpc
from google.protobuf.message import Message

from ._errors import from_rpc

Response = TypeVar("Response", bound=Message)


class Channel:
    """Sends a request to the method that its name gives: UploadShotRequest goes to UploadShot."""

    def __init__(self, url: str, credentials: str | PathLike[str] | None) -> None:
        parts = urlsplit(url)
        if parts.scheme != ("http" if credentials is None else "https") or not parts.hostname:
            raise ValueError(f"Cannot connect to {url!r}. Use http://HOST:PORT, or https://HOST:PORT with credentials.")
        self._url = url
        options = [
            ("grpc.max_receive_message_length", -1),
            ("grpc.enable_http_proxy", 0),
            # Pings end a wait on a gateway whose machine has gone.
            ("grpc.keepalive_time_ms", 10_000),
            ("grpc.http2.max_pings_without_data", 0),
        ]
        if credentials is None:
            self._channel = grpc.insecure_channel(parts.netloc, options)
        else:
            trust = grpc.ssl_channel_credentials(Path(credentials, "gateway.crt").read_bytes())
            token = grpc.access_token_call_credentials(Path(credentials, "token").read_text("utf-8-sig").strip())
            self._channel = grpc.secure_channel(parts.netloc, grpc.composite_channel_credentials(trust, token), options)

    def call(self, request: Message, response: type[Response], timeout_s: float | None = None) -> Response:
        try:
            answer = self._channel.unary_unary(_method(request))(request.SerializeToString(), timeout=timeout_s)
        except grpc.RpcError as error:
            raise from_rpc(error, self._url) from None
        parsed: Response = response.FromString(answer)
        return parsed

    def stream(self, request: Message, response: type[Response]) -> Iterator[Response]:
        answers = self._channel.unary_stream(_method(request))(request.SerializeToString())
        try:
            for answer in answers:
                yield response.FromString(answer)
        except grpc.RpcError as error:
            raise from_rpc(error, self._url) from None
        finally:
            answers.cancel()

    def close(self) -> None:
        self._channel.close()


def _method(request: Message) -> str:
    return f"/becbridge.v1.GatewayService/{type(request).__name__.removesuffix('Request')}"
