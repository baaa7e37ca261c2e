// Counts the runs of a page's script by watching Streamlit's socket, so that a test can wait for one.

(() => {
  const RERUN_REQUEST = 11; // the fields' numbers in BackMsg.proto and ForwardMsg.proto
  const NEW_SESSION = 4;
  const SCRIPT_FINISHED = 6;
  const ENDED_EARLY = 2;
  const runs = { finished: 0, pending: false, begun: false };
  Object.assign(window, { scriptRuns: runs });

  /**
   * A protobuf message's top-level fields. One that is not a number is given its length.
   * @param {Uint8Array} bytes
   */
  function fields(bytes) {
    /** @type {Map<number, number>} */
    const found = new Map();
    let position = 0;
    const readNumber = () => {
      let value = 0;
      for (let scale = 1; ; scale *= 128) {
        const byte = bytes[position++];
        value += (byte & 127) * scale;
        if (!(byte & 128)) return value;
      }
    };
    while (position < bytes.length) {
      const tag = readNumber();
      const value = readNumber();
      found.set(tag >> 3, value);
      if (tag & 7) position += value;
    }
    return found;
  }

  /** @param {MessageEvent<ArrayBuffer>} event */
  function receive(event) {
    const message = fields(new Uint8Array(event.data));
    if (message.has(NEW_SESSION)) Object.assign(runs, { pending: true, begun: true });
    if (runs.begun && message.has(SCRIPT_FINISHED) && message.get(SCRIPT_FINISHED) !== ENDED_EARLY) {
      Object.assign(runs, { pending: false, finished: runs.finished + 1 });
    }
  }

  const send = WebSocket.prototype.send;
  /** @param {Parameters<WebSocket["send"]>[0]} data */
  WebSocket.prototype.send = function (data) {
    this.addEventListener("message", receive);
    if (data instanceof Uint8Array && fields(data).has(RERUN_REQUEST)) {
      Object.assign(runs, { pending: true, begun: false });
    }
    send.call(this, data);
  };
})();
