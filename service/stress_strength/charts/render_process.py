"""Draws Vega-Lite specs in a process of its own, until standard input ends.

The library holds the interpreter lock while it draws, which would stop the server's event loop.
Each line of input is a JSON array of format and spec. Each reply is a line with a length, then
that many bytes; a negative length marks an error's text.
"""

import json
import signal
import sys

import vl_convert

# Twice the spec's size, with the resolution at which office programs then place it at that size.
_PNG_PIXELS_AN_INCH = 192


def _picture(form: str, spec: str) -> bytes:
    svg = vl_convert.vegalite_to_svg(spec, allowed_base_urls=[])
    if form == "svg":
        return svg.encode()
    return vl_convert.svg_to_png(svg, scale=72 / 96, ppi=_PNG_PIXELS_AN_INCH)


def main() -> None:
    # Ctrl-C is for the server, whose end closes our input.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    output = sys.stdout.buffer
    for line in sys.stdin.buffer:
        try:
            reply, sign = _picture(*json.loads(line)), 1
        except ValueError as error:
            reply, sign = f"Drawing failed: {error}".encode(errors="replace"), -1
        output.write(b"%d\n%s" % (sign * len(reply), reply))
        output.flush()


if __name__ == "__main__":
    main()
