// The look of a sheet. Typst reuses the layout of whatever is the same from one student to the
// next, but only under the same styles, so nothing of the student's may go into a set rule here.
#let accent = rgb("#1f4e79")
#let quiet = luma(85)

#let styled(paper, assignment, body) = {
  set text(font: "New Computer Modern", size: 10.5pt, lang: "en", hyphenate: false)
  set par(leading: 0.62em, spacing: 0.95em)
  set page(
    paper: paper,
    margin: (x: 20mm, top: 18mm, bottom: 22mm),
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
#let ruled(head, cells) = block(width: 100%, breakable: cells.len() > 16 * head.len(), fitted(text(9.5pt, table(
  columns: head.len(), align: center + horizon, stroke: none, inset: (x: 6pt, y: 4pt),
  table.hline(stroke: 0.7pt), table.header(..head), table.hline(stroke: 0.4pt),
  ..cells, table.hline(stroke: 0.7pt),
))))
#let problem(name, points) = block(above: 1.9em, below: 0.9em, sticky: true, width: 100%,
  stroke: (bottom: 0.4pt + accent), inset: (bottom: 4pt),
  grid(columns: (1fr, auto), align: bottom, heading(name), text(9.5pt, quiet, points)))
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
#let keyed(body) = box(text(font: "DejaVu Sans Mono", size: 0.85em, body))
#let framed(body) = align(right, box(stroke: 0.7pt + accent, radius: 1.5pt, inset: 5pt, body))
#let result(answer) = framed(strong(unit(answer)))
