// Links a component's modules in the browser. The server adds the line that calls `load`.

/**
 * The default export of the last module.
 * @param {Record<string, string>} sources By file name. Each comes after those that it imports.
 */
export async function load(sources) {
  /** @type {Record<string, string>} */
  const urls = {};
  let last = "";
  for (const [file, source] of Object.entries(sources)) {
    const linked = source.replace(/ from "\.\/([\w-]+\.js)";/g, (_, imported) => ` from "${urls[imported]}";`);
    last = urls[file] = URL.createObjectURL(new Blob([linked], { type: "text/javascript" }));
  }
  return (await import(last)).default;
}
