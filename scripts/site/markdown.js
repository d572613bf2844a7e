// A Vite plugin that turns pages of docs/ into modules, so that the page needs no Markdown parser.

import { Marked } from "marked";

const marked = new Marked({
  renderer: {
    // The other pages of the manual are not part of the site.
    link(token) {
      return /^https?:/.test(token.href) ? false : this.parser.parseInline(token.tokens);
    },
  },
});

/** Splits at second-level headings. A comment `<!-- {…} -->` in a section holds data about it. */
function sections(markdown) {
  const found = [{ title: "", tokens: [] }];
  for (const token of marked.lexer(markdown)) {
    if (token.type !== "heading" || token.depth > 2) found.at(-1).tokens.push(token);
    else if (token.depth === 2) found.push({ title: token.text, tokens: [] });
  }
  return found.map(({ title, tokens }) => {
    const comment = tokens.find((token) => token.raw.startsWith("<!-- {"));
    // In a section with data, the first program is for the editor and not for the prose.
    const program = comment && tokens.find((token) => token.lang?.startsWith("appl"));
    return {
      title,
      html: marked.parser(tokens.filter((token) => token !== comment && token !== program)),
      program: program && `${program.text}\n`,
      ...(comment && JSON.parse(comment.raw.trim().slice("<!--".length, -"-->".length))),
    };
  });
}

export const markdown = {
  name: "markdown",
  transform: (text, id) =>
    id.endsWith(".md") ? `export default ${JSON.stringify(sections(text))};` : undefined,
};
