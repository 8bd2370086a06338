// The look of a sheet. Typst reuses the layout of whatever is the same from one student to the
// next, but only under the same styles, so nothing of the student's may go into a set rule here.
#let accent = rgb("#1f4e79")
#let quiet = luma(85)
#let exam-margin = (x: 20mm, top: 25mm, bottom: 30mm)

#let styled(paper, assignment, body, exam: false) = {
  set text(font: "New Computer Modern", size: 10.5pt, lang: "en", hyphenate: false)
  set par(leading: 0.62em, spacing: 0.95em)
  set page(
    paper: paper,
    // An exam leaves room for its corner marks and codes.
    margin: if exam { exam-margin } else { (x: 20mm, top: 18mm, bottom: 22mm) },
    footer-descent: if exam { 3.5mm } else { 30% },
    footer: text(8.5pt, quiet, grid(
      columns: (1fr, auto), column-gutter: 1em,
      context (assignment, ..query(<student>).first().value).map(box).join([ #h(1em) ]),
      context [#query(<code>).first().value #h(1em) Page #counter(page).display() of #counter(page).final().first()],
    )),
  )
  set math.mat(column-gap: 1em, row-gap: 0.4em)
  show title: set text(19pt, accent, weight: "bold")
  show heading: set text(12pt, accent)
  show heading: set block(above: 0pt, below: 0pt)
  body
}
#let identify(name, student, id, code) = {
  set document(title: name + ", " + id, date: none)
  [#metadata((student, id)) <student>#metadata(code) <code>]
}

#let described(alt, formula) = { set math.equation(alt: alt); formula }
#let said(alt, formula) = box(described(alt, formula))
#let unit(name) = box(text(font: "New Computer Modern", name.replace("·", sym.dot.op)))
// What is too wide for the page is made smaller, never cut off.
#let fitted(body) = layout(room => {
  let width = measure(body).width
  align(center, if width <= room.width { body } else {
    scale(room.width / width * 100%, reflow: true, box(width: width, body))
  })
})
#let shown(alt, formula) = block(width: 100%, breakable: false, fitted(described(alt, formula)))
#let picture(svg, width, alt) = image(bytes(svg), format: "svg", width: width, alt: alt)
// A line of a label, with a share of its width to the left of the point where it is placed.
#let lettered(share, turned, runs) = {
  let line = move(dx: -share * 200mm, block(width: 200mm, align((left, center, right).at(int(2 * share)),
    text(black, top-edge: "baseline", bottom-edge: "baseline", for (letters, italic, size, drop) in runs {
      text(size, style: if italic { "italic" } else { "normal" }, baseline: drop, letters)
    }))))
  if turned { rotate(-90deg, origin: top + left, line) } else { line }
}
#let drawing(svg, width, alt, labels) = block(width: width, breakable: false, {
  picture(svg, width, alt)
  pdf.artifact(for (x, y, ..line) in labels { place(top + left, dx: x, dy: y, lettered(..line)) })
})
#let ruled(head, cells) = block(width: 100%, breakable: cells.len() > 16 * head.len(), fitted(text(9.5pt, table(
  columns: head.len(), align: center + horizon, stroke: none, inset: (x: 6pt, y: 4pt),
  table.hline(stroke: 0.7pt), table.header(..head), table.hline(stroke: 0.4pt),
  ..cells, table.hline(stroke: 0.7pt),
))))
#let problem(name, points) = block(above: 1.9em, below: 0.9em, sticky: true, width: 100%,
  stroke: (bottom: 0.4pt + accent), inset: (bottom: 4pt),
  grid(columns: (1fr, auto), align: bottom, heading(name), text(9.5pt, quiet, points)))
#let subheading(words) = block(above: 1.5em, below: 0.9em, sticky: true, heading(level: 2, text(11pt, words)))
#let tag(label) = text(accent, weight: "bold", label)
#let row(sticky: true, ..cells) = block(sticky: sticky, breakable: false, above: 0.75em, below: 0.75em, grid(..cells))
// Placed, not set in a grid, which is slower to lay out and triples the tags.
#let ask(hang, label, prompt, unit-name, terms, sticky) = block(
  sticky: sticky, breakable: false, width: 100%, above: 0.6em, below: 0.6em,
  inset: (left: hang, right: 63mm, y: 2.5mm), {
    place(dx: -hang, tag(label))
    prompt
    // The link marks where the form field goes.
    place(top, dx: 100% + 4mm, dy: -2.5mm, link("eigensheet:" + label,
      box(width: 36mm, height: 7.5mm, stroke: 0.6pt + luma(70), radius: 1.5pt)))
    place(top, dx: 100% + 42mm, dy: if unit-name == "" { 0.4mm } else { -2mm }, par(leading: 4pt, {
      if unit-name != "" { unit-name.replace("·", sym.dot.op); linebreak() }
      text(7.5pt, quiet, terms)
    }))
  })
#let ask-wide(hang, label, prompt, lines, terms, sticky) = block(
  sticky: sticky, breakable: false, width: 100%, above: 0.6em, below: 0.6em,
  inset: (left: hang, right: 21mm, y: 1.5mm), {
    place(dx: -hang, tag(label))
    prompt
    block(above: 2.4mm, width: 100%, {
      link("eigensheet:" + label,
        box(width: 100%, height: 3mm + lines * 4.5mm, stroke: 0.6pt + luma(70), radius: 1.5pt))
      place(top, dx: 100% + 2mm, dy: 0.8mm, box(width: 19mm, par(leading: 4pt, text(7.5pt, quiet, terms))))
    })
  })
// The same for a pen, with a clear border round each box.
#let pen-box(label, width, height) = link("eigensheet:" + label, box(width: width, height: height, stroke: 0.7pt + black))
#let pen-ask(hang, label, prompt, unit-name, terms, sticky) = block(
  sticky: sticky, breakable: false, width: 100%, above: 5.5mm, below: 5.5mm,
  grid(columns: (hang, 1fr, 56mm, 19mm), column-gutter: (0mm, 5mm, 3mm),
    tag(label), prompt, pen-box(label, 56mm, 13mm),
    block(height: 13mm, align(horizon, par(leading: 4pt, {
      if unit-name != "" { unit-name.replace("·", sym.dot.op); linebreak() }
      text(7.5pt, quiet, terms)
    })))))
#let pen-ask-wide(hang, label, prompt, lines, terms, sticky) = block(
  sticky: sticky, breakable: false, width: 100%, above: 5.5mm, below: 5.5mm,
  grid(columns: (hang, 1fr, 19mm), column-gutter: (0mm, 3mm), row-gutter: 3.5mm,
    tag(label), prompt, [], [], pen-box(label, 100%, 6mm + lines * 8mm),
    align(horizon, par(leading: 4pt, text(7.5pt, quiet, terms)))))
#let room(words) = block(breakable: false, width: 100%, above: 7mm,
  stroke: (top: 0.4pt + quiet), inset: (top: 2mm), text(9pt, quiet, words))
// The rest of the page, unless that is a sliver, and then whole pages until there is enough.
#let working-room(words, least) = context {
  let foot = page.height - exam-margin.bottom
  let rest = foot - here().position().y - 12mm
  if rest < 25mm { rest = 0mm } else { room(words) }
  for more in range(calc.max(0, calc.ceil((least - rest) / (foot - exam-margin.top)))) {
    pagebreak(weak: true)
    room(words + if more > 0 or rest > 0mm { ", continued" })
  }
}
// On an exam's cover. With no value, it is an empty box to write in.
#let cover-entry(label, value) = {
  block(below: 2mm, text(9pt, quiet, label))
  if value == none { block(width: 100%, height: 13mm, stroke: 0.7pt + black) } else {
    block(width: 100%, stroke: (bottom: 0.4pt + quiet), inset: (top: 2mm, bottom: 2.5mm), text(14pt, strong(value)))
  }
}
#let marks-table(total, ..rows) = table(
  columns: (auto, 1fr, auto, 18mm, 24mm), align: (left + horizon,) * 3 + (right + horizon, center + horizon),
  inset: (x: 3mm, y: if rows.pos().len() > 6 { 1.8mm } else { 3mm }), stroke: (x, y) => (y: 0.4pt + quiet, left: if x == 4 { 0.4pt + quiet }),
  table.header(..("Problem", "Title", "Parts", "Points", "Score").map(it => text(9pt, quiet, it))),
  ..rows.pos().map(((number, ..others)) => (tag(number), ..others, [])).flatten(),
  table.hline(stroke: 0.9pt), table.cell(colspan: 3, strong[Total]), strong(total), [], table.hline(stroke: 0.9pt),
)
// A student's own page, with marks over it.
#let written(file, width, height, marks) = page(width: width, height: height, margin: 0pt, footer: none, {
  place(image(file, width: 100%, height: 100%, alt: "A page that you wrote on"))
  marks
})
#let marked(x, y, width, height, colour, words) = place(dx: x, dy: y, box(width: width, height: height, stroke: 1.6pt + colour,
  place(top + right, dx: 0.8pt, dy: -4.2mm, box(fill: colour, height: 4.2mm, inset: (x: 4pt), align(horizon, text(9pt, white, strong(words)))))))
// A marker's comment, beside the place that it is about.
#let pinned(x, y, leftwards, body) = {
  let red = rgb("#a32020")
  place(dx: x - 1.2mm, dy: y - 1.2mm, circle(radius: 1.2mm, fill: red))
  place(dx: if leftwards { x - 72mm } else { x + 2mm }, dy: y - 2.5mm, box(width: 70mm, align(if leftwards { right } else { left },
    box(fill: rgb("#fff4f2e6"), stroke: 0.6pt + red, radius: 2pt, inset: 3.5pt, align(left, text(9pt, red, body))))))
}
#let keyed(body) = box(text(font: "DejaVu Sans Mono", size: 0.85em, body))
#let framed(body) = align(right, box(stroke: 0.7pt + accent, radius: 1.5pt, inset: 5pt, body))
#let framed-to-fit(body) = layout(room => {
  let width = measure(body).width + 12pt
  framed(if width <= room.width { body } else { scale(room.width / width * 100%, reflow: true, box(width: width, body)) })
})
#let tone(status) = (
  "true": rgb("#1b6b3a"), correct: rgb("#1b6b3a"), "false": rgb("#a32020"), wrong: rgb("#a32020"),
  follows: rgb("#8a5a00"), follow-through: rgb("#8a5a00"),
).at(status, default: quiet)
// The lines of a derivation, and the cells of a table, each with what was found of it.
#let checked(..lines) = grid(columns: (auto, auto, 1fr), column-gutter: 3mm, row-gutter: 0.6em,
  ..lines.pos().enumerate(start: 1).map(((number, (status, line))) =>
    (text(quiet, str(number)), text(tone(status), status), line)).flatten())
#let cells(columns, ..entries) = grid(columns: columns, column-gutter: 5mm, row-gutter: 0.6em, align: right,
  ..entries.pos().map(((status, number)) => text(tone(status),
    number + (wrong: " (wrong)", follow-through: " (follows)", blank: "(empty)").at(status, default: ""))))
#let result(answer) = framed(strong(unit(answer)))
