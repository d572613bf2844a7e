// Compiles the wasm once. The page and each of its workers make an instance of their own from it.

import wasmUrl from "../../pkg/tickbound_bg.wasm?url";

async function compile(): Promise<WebAssembly.Module> {
  const response = await fetch(wasmUrl);
  if (!response.ok) throw new Error(`The server answered ${response.status} for ${wasmUrl}.`);
  // Streaming insists on a type that some file servers do not know.
  return response.headers.get("Content-Type") === "application/wasm"
    ? WebAssembly.compileStreaming(response)
    : WebAssembly.compile(await response.arrayBuffer());
}

export const wasmModule = compile();
