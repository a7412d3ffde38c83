// Sends each line of input to the port that is named, by open, write and close, and then echoes it.

const assert = require("node:assert");
const { createInterface } = require("node:readline");
const { promisify } = require("node:util");
const { SerialPort } = require("serialport");

async function main() {
  for await (const line of createInterface({ input: process.stdin })) {
    const port = new SerialPort({ path: process.argv[2], baudRate: 9600, parity: "odd", autoOpen: false });
    const call = (name, ...args) => promisify(port[name]).apply(port, args);
    await call("open");
    await call("set", { dtr: true });
    assert((await call("get")).dsr);
    await call("write", `\f${line}`);
    await call("drain");
    await call("close");
    console.log(line);
  }
}

main();
