// Checks a style sheet's syntax, and each value against its property's grammar, with CSSTree.
const fs = require("fs");
const csstree = require("css-tree");

const file = process.argv[2];

function complain(line, message) {
  console.error(`${file}:${line}: ${message}`);
  process.exitCode = 1;
}

const sheet = csstree.parse(fs.readFileSync(file, "utf8"), {
  positions: true,
  onParseError: (error) => complain(error.line, error.message),
});

csstree.walk(sheet, {
  visit: "Declaration",
  enter({ property, value, loc }) {
    // A custom property has no grammar, so neither has a value that uses one.
    const custom = property.startsWith("--") || csstree.generate(value).includes("var(");
    const { error } = custom ? {} : csstree.lexer.matchProperty(property, value);
    if (error) {
      complain(loc.start.line, error.message);
    }
  },
});
