// Replaces each module in some archives by its bytecode, which saves every reader the compiling.
// Bytecode belongs to one version of Python, so the Pyodide in the current folder does the work.
import { readFileSync, writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";

const { loadPyodide } = await import(pathToFileURL("pyodide.mjs"));
const pyodide = await loadPyodide({ indexURL: process.cwd() });

for (const name of process.argv.slice(2)) {
  pyodide.FS.writeFile("in.zip", readFileSync(name));
  pyodide.runPython(`
    import importlib.util, marshal, zipfile

    HEADER = importlib.util.MAGIC_NUMBER + bytes(12)
    with zipfile.ZipFile("in.zip") as sources, zipfile.ZipFile("out.zip", "w") as compiled:
        for name in sources.namelist():
            data = sources.read(name)
            if name.endswith(".py"):
                code = compile(data, name, "exec", dont_inherit=True)
                name, data = name + "c", HEADER + marshal.dumps(code)
            compiled.writestr(name, data)
  `);
  writeFileSync(`compiled-${name}`, pyodide.FS.readFile("out.zip"));
}
