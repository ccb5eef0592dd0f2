# Prints a page with the parts that it includes, its style sheet and its modules inside it. The
# modules share one scope, each after those that it imports, so their top-level names must differ.
function quoted(line) {
    sub(/"[^"]*$/, "", line)
    sub(/.*"/, "", line)
    sub(/^\.\//, "", line)
    return folder "/" line
}

function copy(file,    line, status) {
    while ((status = (getline line < file)) > 0)
        print line
    if (status < 0)
        exit 1
}

function module(file,    line, status, importing) {
    if (seen[file]++)
        return
    while ((status = (getline line < file)) > 0) {
        if (importing || line ~ /^import /) {
            importing = line !~ /;$/
            if (!importing)
                module(quoted(line))
        } else {
            sub(/^export /, "", line)
            print line
        }
    }
    if (status < 0)
        exit 1
}

function markup(line,    file, status) {
    if (line ~ /<link rel="stylesheet"/) {
        print "<style>"; copy(quoted(line)); print "</style>"
    } else if (line ~ /<script type="module"/) {
        print "<script type=\"module\">"; module(quoted(line)); print "</script>"
    } else if (line ~ /^<!-- include "/) {
        file = quoted(line)
        while ((status = (getline line < file)) > 0)
            markup(line)
        if (status < 0)
            exit 1
    } else
        print line
}

{ markup($0) }
