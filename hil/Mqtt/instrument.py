"""A voltage source that speaks the protocol of docs/mqtt.md, as firmware would. It prints what its output does, as JSON lines.

Usage: instrument.py PORT TOPIC CA_FILE, with MQTT_USER and MQTT_PASSWORD set. It stops when its input is closed.
"""

import base64
import json
import os
import re
import secrets
import struct
import sys
import threading
import zlib
from typing import Any

import paho.mqtt.client as mqtt
from paho.mqtt.packettypes import PacketTypes
from paho.mqtt.properties import Properties
from paho.mqtt.subscribeoptions import SubscribeOptions

MAX_PACKET = 325
MAX_VOLTS = 5.0
MAX_TABLE_BYTES = 100_000
Fields = dict[str, Any]


class Fault(Exception):
    """Its arguments are the fault and the message."""


def show(**event: Any) -> None:
    print(json.dumps(event), flush=True)


class Output:
    """The requests that act on the output."""

    def __init__(self) -> None:
        self.forget()

    def forget(self) -> None:
        self.state, self.source = "idle", ""
        self.incoming, self.expected = b"", (0, 0)
        self.volts: list[float] = []
        self.sample_ns, self.crc, self.may_arm = 0, -1, False

    def go_safe(self) -> None:
        self.forget()
        show(event="safe")

    def run(self, op: str, request: Fields) -> Fields:
        if op in ("hello", "safe"):
            self.go_safe()
        if op in ("hello", "identify"):
            return {"identity": "paho-mqtt voltage source", "safe_level": 0}
        if op == "state":
            return {"state": self.state}
        if op == "verify":
            if request["crc32"] != self.crc:
                raise Fault("mismatch", "That is not the loaded table.")
            return {"compared": "the checksum"}
        if op == "begin" and request["bytes"] <= MAX_TABLE_BYTES:
            self.incoming, self.expected = b"", (request["bytes"], request["crc32"])
        elif op == "piece" and request["at"] == len(self.incoming) < self.expected[0]:
            data = base64.b64decode(request["data"])
            if zlib.crc32(data) != request["crc32"]:
                raise Fault("garbled", "The piece is damaged.")
            self.incoming += data
        elif op == "upload":
            self.load()
        elif op == "arm" and self.may_arm:
            self.state, self.source, self.may_arm = "armed", request["source"], False
        elif op == "trigger" and (self.state, self.source) == ("armed", "software"):
            self.state = "finished"
            show(event="played", sample_ns=self.sample_ns, volts=self.volts)
        elif op == "disarm":
            self.state = "idle" if self.state == "armed" else self.state
        elif op != "safe":
            raise Fault("refused", "Not now, or not known.")
        return {}

    def load(self) -> None:
        table, expected = self.incoming, self.expected
        self.forget()
        if (len(table), zlib.crc32(table)) != expected:
            raise Fault("garbled", "The table is damaged.")
        sample_ns, offset, scale = struct.unpack_from("<qdd", table)
        steps = struct.iter_unpack("<ii", table[24:])
        volts = [offset + scale * code for code, samples in steps for _ in range(samples)]
        if not all(-1e-9 <= level <= MAX_VOLTS for level in volts):
            raise Fault("refused", f"This source gives 0 to {MAX_VOLTS} V.")
        self.volts, self.sample_ns, self.crc, self.may_arm = volts, sample_ns, expected[1], True


class Instrument:
    """Presence and sessions."""

    def __init__(self, client: mqtt.Client, topic: str) -> None:
        self.client, self.topic, self.output = client, topic, Output()
        self.lock = threading.RLock()
        self.offer, self.silence_s = "", 10.0
        self.session: str | None = None
        self.last: tuple[int, bytes, Fields] = (0, b"", {})
        self.watchdog = threading.Timer(0, self.end)

    def announce(self, *_: Any) -> None:
        self.offer = secrets.token_hex(8)
        presence = {"protocol": 1, "driver": "keysight-33500", "session": self.offer, "max_packet": MAX_PACKET}
        self.client.publish(f"{self.topic}/alive", json.dumps(presence), qos=1, retain=True)

    def subscribe(self, *_: Any) -> None:
        self.client.subscribe(f"{self.topic}/request", options=SubscribeOptions(qos=1, retainAsPublished=True))

    def end(self, *_: Any) -> None:
        with self.lock:
            self.session = None
            self.output.go_safe()

    def heard(self) -> None:
        self.watchdog.cancel()
        self.watchdog = threading.Timer(self.silence_s, self.end)
        self.watchdog.daemon = True
        self.watchdog.start()

    def receive(self, _client: Any, _data: Any, message: Any) -> None:
        try:
            request = json.loads(message.payload)
            op, ours = request["op"], request["session"] == self.session
        except (ValueError, KeyError, TypeError):
            return
        topic = getattr(message.properties, "ResponseTopic", "")
        with self.lock:
            if message.retain:
                return
            if op == "ping":
                if ours:
                    self.heard()
            elif re.fullmatch(re.escape(self.topic) + "/response/[A-Za-z0-9]+", topic):
                properties = Properties(PacketTypes.PUBLISH)
                properties.CorrelationData = message.properties.CorrelationData
                reply = self.answer(op, request, properties.CorrelationData)
                properties.UserProperty = ("code", "Error" if "fault" in reply else "Ok")
                self.client.publish(topic, json.dumps(reply), qos=1, properties=properties)

    def answer(self, op: str, request: Fields, correlation: bytes) -> Fields:
        if op == "hello" and request["session"] == self.offer:
            self.session, self.last, self.silence_s = self.offer, (0, b"", {}), request["silence_ms"] / 1000
            self.announce()
        if request["session"] == self.session and request["seq"] > self.last[0]:
            self.heard()
            try:
                reply = self.output.run(op, request)
            except Fault as fault:
                reply = {"fault": fault.args[0], "message": fault.args[1]}
            self.last = (request["seq"], correlation, reply)
        if request["session"] == self.session and (request["seq"], correlation) == self.last[:2]:
            return self.last[2]
        return {"fault": "stale", "message": "Out of date."}


def main(port: str, topic: str, ca_file: str) -> None:
    versions = getattr(mqtt, "CallbackAPIVersion", None)
    client = mqtt.Client(*([versions.VERSION2] if versions else []), client_id=topic, protocol=mqtt.MQTTv5)
    instrument = Instrument(client, topic)
    client.on_connect, client.on_subscribe = instrument.subscribe, instrument.announce
    client.on_message, client.on_disconnect = instrument.receive, instrument.end
    client.tls_set(ca_certs=ca_file)
    client.username_pw_set(os.environ["MQTT_USER"], os.environ["MQTT_PASSWORD"])
    client.will_set(f"{topic}/alive", b"", qos=1, retain=True)
    properties = Properties(PacketTypes.CONNECT)
    properties.MaximumPacketSize = MAX_PACKET
    client.connect("localhost", int(port), clean_start=True, properties=properties)
    client.loop_start()
    sys.stdin.read()


if __name__ == "__main__":
    main(*sys.argv[1:])
