// The layout of a result's report. pdf.py writes content.json and the figures beside it.
#let data = json("content.json")
#let words = data.words
#let (ink, muted, accent, rule) = (rgb("#1c2b36"), rgb("#52616d"), rgb("#0b4f82"), rgb("#d5dce1"))
#let most-columns = 6

#set document(title: data.title)
#set text(font: "DejaVu Sans", size: 8.5pt, fill: ink, lang: data.language)
#set page(
  paper: "a4",
  margin: (x: 20mm, top: 20mm, bottom: 22mm),
  footer: context text(7pt, muted)[#data.footer #h(1fr) #counter(page).display("1 / 1", both: true)],
)
#set table(stroke: (_, _) => (bottom: 0.4pt + rule), inset: (x: 4pt, y: 3.5pt))
#show heading.where(level: 1): it => block(above: 20pt, below: 9pt, sticky: true, text(12pt, accent, it.body))
#show heading.where(level: 2): it => block(above: 13pt, below: 6pt, sticky: true, text(9pt, it.body))

// A long file name or code may break anywhere, so that it stays in its column.
#show regex("[^\s]{28,}"): it => it.text.clusters().map(box).join()

#let notice(body) = block(width: 100%, inset: 7pt, above: 6pt, fill: rgb("#fff6e0"), stroke: (left: 2pt + rgb("#b26a00")), body)

#let facts(rows) = if rows.len() > 0 {
  table(
    columns: (2fr, 3fr),
    ..rows.map(row => (text(muted, row.label), [#row.text #h(4pt) #text(7pt, muted, row.note)])).flatten(),
  )
}

// A wide table continues below, with its first column repeated.
#let wide-table(source) = {
  let rest = range(1, source.columns.len())
  let size = calc.max(1, calc.ceil(rest.len() / calc.max(1, calc.ceil(rest.len() / most-columns))))
  set text(7.5pt, hyphenate: true)
  for chunk in if rest.len() == 0 { ((),) } else { rest.chunks(size) } {
    let picked = (0,) + chunk
    table(
      columns: picked.len(),
      align: picked.map(k => if source.numeric.at(k) { right + bottom } else { left + bottom }),
      table.header(..picked.map(k => text(muted, source.columns.at(k)))),
      ..source.rows.map(row => picked.map(k => row.cells.at(k))).flatten(),
    )
  }
  if source.total > source.rows.len() {
    text(muted, words.rows.replace("{shown}", str(source.rows.len())).replace("{total}", str(source.total)))
  }
}

#let outline-part(part, above: none) = {
  facts(part.facts)
  if part.table != none { wide-table(part.table) }
  for inner in part.parts {
    let title = if above == none { inner.title } else { above + " › " + inner.title }
    if inner.facts.len() > 0 or inner.table != none {
      heading(level: 2, title)
      if inner.help != "" { block(sticky: true, text(7.5pt, muted, inner.help)) }
    }
    outline-part(inner, above: title)
  }
}

#text(9pt, accent, weight: "bold")[Riskportal] #h(1fr) #text(9pt, weight: "bold", data.status)
#line(length: 100%, stroke: 0.8pt + accent)
#block(below: 9pt, text(18pt, weight: "bold", data.title))
#text(muted, data.subtitle)

#for message in data.notices { notice(strong(message)) }

#if data.headlines.len() > 0 {
  v(6pt)
  grid(
    columns: (1fr,) * calc.min(3, data.headlines.len()),
    gutter: 6pt,
    fill: (x, y) => if 3 * y + x < data.headlines.len() { rgb("#eef3f7") },
    inset: 9pt,
    ..data.headlines.map(one => stack(
      spacing: 6pt,
      text(muted, one.label),
      [#text(if one.text.len() > 20 { 9pt } else { 15pt }, weight: "bold", one.text) #one.unit],
      text(7.5pt, muted, one.aside),
    )),
  )
}

#if data.warnings.len() > 0 {
  heading(words.warnings)
  list(..data.warnings)
}

#heading(words.method)
#data.method
#list(..data.references)

#heading(words.review)
#if data.reviews.len() == 0 { words.no_review } else {
  table(columns: (auto, auto, auto, 1fr), table.header(..words.review_columns.map(one => text(muted, one))), ..data.reviews.flatten())
}

#if data.figures.len() > 0 { heading(words.figures) }
#for one in data.figures {
  heading(level: 2, one.title)
  image(one.file, width: 92%, alt: one.alt)
}

#heading(words.output)
#outline-part(data.output)

#heading(words.input)
#outline-part(data.input)

#heading(words.origin)
#facts(data.origin)

#heading(words.hashes)
#table(
  columns: (1fr, auto),
  ..data.hashes.map(one => (text(muted, one.label), text(7.5pt, font: "DejaVu Sans Mono", one.text))).flatten(),
)
