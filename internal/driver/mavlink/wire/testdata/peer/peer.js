// Reads {stream, frames, constants} from standard input. Answers with the frames that node-mavlink
// finds in the stream, the stream that it makes of the frames, and the constants' values.

import { json } from "node:stream/consumers";
import { Readable } from "node:stream";
import mavlink from "node-mavlink";

const dialects = [mavlink.minimal, mavlink.standard, mavlink.common];
const registry = Object.assign({}, ...dialects.map((dialect) => dialect.REGISTRY));
const enumerations = Object.assign({}, ...dialects);

async function decode(stream) {
  const frames = [];
  for await (const packet of mavlink.createMavLinkStream(Readable.from([stream]))) {
    const { msgid, seq, sysid, compid } = packet.header;
    const type = registry[msgid];
    const message = packet.protocol.data(packet.payload, type);
    const fields = Object.fromEntries(type.FIELDS.map((field) => [field.source, message[field.name]]));
    frames.push({ name: type.MSG_NAME, sequence: seq, system: sysid, component: compid, fields });
  }
  return frames;
}

function encode({ name, sequence, system, component, fields }) {
  const type = Object.values(registry).find((candidate) => candidate.MSG_NAME === name);
  const message = new type();
  for (const field of type.FIELDS) {
    const value = fields[field.source];
    message[field.name] = field.type === "uint64_t" ? BigInt(value) : value;
  }
  return new mavlink.MavLinkProtocolV2(system, component).serialize(message, sequence);
}

const request = await json(process.stdin);
const answer = {
  frames: await decode(Buffer.from(request.stream, "base64")),
  stream: Buffer.concat(request.frames.map(encode)).toString("base64"),
  constants: Object.fromEntries(
    Object.keys(request.constants).map((path) => {
      const [enumeration, entry] = path.split(".");
      return [path, enumerations[enumeration][entry]];
    }),
  ),
};
process.stdout.write(JSON.stringify(answer, (_, value) => (typeof value === "bigint" ? Number(value) : value)));
