// Sends questions and jobs to the server of `divsmith ui`. The static site has its own version.

export const canRun = () => true;

export const ask = (question, state, signal) => post(`answer/${question}`, state, signal);

export const run = (job, state, signal, onProgress) => post(`run/${job}`, state, signal, onProgress);

// The reply has one JSON object on each line. To abort the request is to stop the work.
async function post(path, state, signal, onProgress) {
  const headers = { "Content-Type": "application/json" };
  const response = await fetch(path, { method: "POST", headers, body: JSON.stringify(state), signal })
    .catch((error) => {
      throw signal.aborted ? error : new Error("divsmith does not answer: run `divsmith ui` again");
    });
  if (response.status === 413) throw new Error("the fields hold too much text");
  if (!response.ok) throw new Error(`the server refused the request (status ${response.status})`);
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  let result = null;
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const lines = (rest + chunk.value).split("\n");
    rest = lines.pop();
    for (const message of lines.filter(Boolean).map((line) => JSON.parse(line))) {
      if ("progress" in message) onProgress(message.progress);
      else result = message;
    }
  }
  if (!result) throw new Error("divsmith has stopped: run `divsmith ui` again");
  return result;
}
