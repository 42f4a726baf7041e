// Runs a script on MicroPython, in a folder with the robot's files and the test's.
// Usage: node micropython.js SCRIPT.py [SETTINGS]
import { readFileSync, readSync, readdirSync, writeSync } from "node:fs";
import { URL } from "node:url";
import { loadMicroPython } from "@micropython/micropython-webassembly-pyscript/micropython.mjs";

const [script, settings] = process.argv.slice(2);
const python = await loadMicroPython();
const copy = (folder, name) => python.FS.writeFile(name, readFileSync(new URL(folder + name, import.meta.url)));

for (const entry of readdirSync(new URL("../robot/", import.meta.url), { withFileTypes: true })) {
  if (entry.isFile()) copy("../robot/", entry.name);
}
copy("../", "vectors.txt");
if (settings) python.FS.writeFile("settings.json", settings);

const buffer = Buffer.alloc(1 << 16);
python.registerJsModule("host", {
  // Writes a line and waits for the answer, so that the caller keeps time. Ends with the input.
  exchange(line) {
    writeSync(1, line + "\n");
    let size = 0;
    while (buffer[size - 1] !== 10) {
      const more = readSync(0, buffer, size, buffer.length - size);
      if (more === 0) process.exit(0);
      size += more;
    }
    return buffer.toString("latin1", 0, size - 1);
  },
});

try {
  python.runPython(readFileSync(new URL(script, import.meta.url), "utf8"));
} catch (error) {
  writeSync(2, `${error.message}\n`);
  process.exitCode = 1;
}
