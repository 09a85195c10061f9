// Fetches and starts the WebAssembly module. linky.js, which build.sh writes, defines
// `wasm_bindgen` and `MODULE_BYTES`.
"use strict";

/** Gives the module's classes. `onProgress` gets the share that has come, from 0 to 1. */
async function loadModule(onProgress) {
  const response = await fetch(await findModule());
  if (!response.ok) throw new Error(`linky.wasm.gz: HTTP ${response.status}`);
  let loaded = 0;
  const counter = new TransformStream({
    transform(chunk, stream) {
      onProgress(Math.min((loaded += chunk.length) / MODULE_BYTES, 1));
      stream.enqueue(chunk);
    },
  });
  let bytes = new Uint8Array(await new Response(response.body.pipeThrough(counter)).arrayBuffer());
  // Some servers label the file so that the browser has unpacked it already.
  if (bytes[0] === 0x1f) {
    const unpacked = new Response(bytes).body.pipeThrough(new DecompressionStream("gzip"));
    bytes = await new Response(unpacked).arrayBuffer();
  }
  await wasm_bindgen({ module_or_path: bytes });
  return wasm_bindgen;
}

/** A page that is opened as a file can fetch no other, but may run a script that holds it. */
async function findModule() {
  if (location.protocol !== "file:") return "linky.wasm.gz";
  await new Promise((onload, reject) => {
    const onerror = () => reject(new Error("linky.wasm.js is missing"));
    const script = document.createElement("script");
    document.head.append(Object.assign(script, { src: "linky.wasm.js", onload, onerror }));
  });
  return moduleUrl;
}
