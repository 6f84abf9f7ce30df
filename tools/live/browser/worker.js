// Python, off the page's thread. It answers each request with any number of reports, then `done`.
let session;

const plainFetch = self.fetch;
const crash = (error) => postMessage({ crash: String(error.message ?? error) });

async function download(address, options) {
  const response = await plainFetch(address, options);
  if (!response.ok) throw new Error(`${response.url} gave the status ${response.status}`);
  return response;
}

// Pyodide fetches its own files, so the way to see their progress is to stand in for fetch.
function watchDownloads(total) {
  let loaded = 0;
  const fail = (error) => {
    crash(error); // Pyodide would only log it, and then wait for ever
    throw error;
  };
  self.fetch = async (address, options) => {
    const response = await download(address, options).catch(fail);
    const { readable, writable } = new TransformStream({
      transform(chunk, stream) {
        postMessage({ report: { loaded: (loaded += chunk.length), total } });
        stream.enqueue(chunk);
      },
    });
    response.body.pipeTo(writable).catch(crash);
    // Not every host knows this type, which the browser insists on.
    const headers = response.url.endsWith(".wasm") ? { "Content-Type": "application/wasm" } : {};
    return new Response(readable, { headers });
  };
}

// Nor does Pyodide tell its caller when a browser cannot compile it.
const instantiate = WebAssembly.instantiateStreaming;
WebAssembly.instantiateStreaming = (...parts) => instantiate(...parts).catch(crash);

const bytesOf = async (address) => new Uint8Array(await (await fetch(address)).arrayBuffer());

const requests = {
  async start(folder) {
    const manifest = await (await download("manifest.json", { cache: "no-cache" })).json();
    const indexURL = new URL(`${manifest.python}/`, location).href;
    watchDownloads(manifest.bytes);
    const load = async () => {
      const [{ loadPyodide }, { default: createPyodideModule }] = await Promise.all([
        import(`${indexURL}pyodide.js`),
        import(`${indexURL}pyodide.asm.js`),
      ]);
      return loadPyodide({ indexURL, createPyodideModule, env: { PYTHONHASHSEED: "0" } });
    };
    const [pyodide, packages, sources] = await Promise.all([
      load(),
      bytesOf(`${indexURL}packages.zip`),
      bytesOf(manifest.sources),
    ]);
    pyodide.setStdin({ error: true });
    pyodide.FS.writeFile("/packages.zip", packages);
    pyodide.unpackArchive(sources, "zip", { extractDir: "/" });
    const begin = pyodide.runPython(`
      import sys, zipfile

      # Modules load straight from the archive, but a shared library must be a file.
      zipfile.ZipFile("/packages.zip").extract("z3/lib/libz3.so", "/native")
      __builtins__.Z3_LIB_DIRS = ["/native/z3/lib"]
      sys.path += ["/book", "/live", "/packages.zip"]
      sys.dont_write_bytecode = False  # lsp is imported afresh for each run from the top

      import lsp
      from kernel import Session

      Session
    `);
    session = begin(`/book/${folder}`, (output) => postMessage({ report: JSON.parse(output) }));
  },
  reset: () => session.reset(),
  run: (source) => JSON.parse(session.run(source)),
};

onmessage = async ({ data: [name, argument] }) => {
  try {
    postMessage({ done: await requests[name](argument) });
  } catch (error) {
    crash(error);
  }
};
