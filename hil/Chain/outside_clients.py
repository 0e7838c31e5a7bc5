"""Plays one shot on the emulated bench with PyVISA and pyserial alone: outside_clients.py TCP_PORT SERIAL_PORT."""
import sys

import pyvisa
import serial

generator = pyvisa.ResourceManager("@py").open_resource(
    f"TCPIP0::127.0.0.1::{sys.argv[1]}::SOCKET", read_termination="\n", write_termination="\n", timeout=120_000)
assert "33522B" in generator.query("*IDN?")
generator.write("OUTPut1:LOAD INFinity;:FORMat:BORDer SWAPped")
# The third code is two line feeds.
generator.write_binary_values("SOUR1:DATA:ARB:DAC bump,", [-32767, 0, 0x0A0A, 32767, 32767, 0, 0, -32767], datatype="h")
for command in ["FUNC:ARB bump", "FUNC ARB", "FUNC:ARB:FILT OFF;SRAT 1e5", "VOLT:HIGH 2;LOW 1", "TRIG:SOUR BUS",
                "BURS:MODE TRIG;NCYC 1;STAT ON", "OUTP:TRIG:SLOP NEG", "OUTP:TRIG ON", "OUTP ON"]:
    generator.write(command)
assert generator.query_ascii_values("DATA:ATTR:POIN? bump") == [8]
assert generator.query("SYST:ERR?") == '+0,"No error"'

with serial.Serial(sys.argv[2], 115200, timeout=120) as xrf:
    def ask(request: str) -> str:
        xrf.write(f"{request}\r\n".encode())
        return xrf.read_until(b"\r\n").decode().strip()

    for command in ["table,clear,1", "table,noreset,1,on", "table,append,1,80MHz,0x0400,0deg,20us",
                    "table,append,1,80MHz,24dBm,0deg,1us", "table,arm,1"]:
        assert ask(command).startswith("OK"), command
    assert ask("table,arm,3").startswith("ERR")
    generator.write("*TRG")
    assert generator.query("*OPC?") == "1"
    assert ask("table,status,1") == "READY"
