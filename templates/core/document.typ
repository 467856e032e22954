// Sets a core.pdf.blocks.Document. Strings from the data are placed as text and never evaluated.
#let data = json(bytes(sys.inputs.document))
#let (ink, muted, rule, wash, water) = ("#1c2a33", "#55636e", "#d5dce1", "#f2f5f7", "#1668a8").map(rgb)

#let is-separate-sheets = data.blocks.any(part => part.kind == "NewSheet")

#let is-letters = data.blocks.any(part => part.kind == "Letter")

#set document(title: data.title)
#set text(font: "DejaVu Sans", size: 9pt, fill: ink, lang: if is-letters { data.blocks.first().language } else { "en" })
#set par(leading: 0.6em, spacing: 1em)
#set page(paper: "us-letter", margin: (x: 0.65in, top: 0.65in, bottom: 0.8in), footer: context {
  set text(size: 7pt, fill: muted)
  grid(columns: (1fr, auto), gutter: 2em, data.footer, if not is-separate-sheets { counter(page).display("1 of 1", both: true) })
})
#show title: set text(size: 18pt)
#show heading: set text(size: 11.5pt, fill: water)
#show heading.where(level: 2): set text(size: 9.5pt, fill: ink)
#show heading.where(level: 3): set text(size: 8.5pt, fill: ink)
#show heading: set block(above: 1.5em, below: 0.8em)

// A long run with no spaces would leave its cell, so it gets places to break.
#show regex("[^\s]{24,}"): word => word.text.clusters().chunks(12).map(array.join).join(sym.zws)

#let paragraph-styles = (body: (:), lead: (size: 10.5pt), note: (size: 7.5pt, fill: muted))

#let key-figure(figure) = block(width: 100%, {
  set par(spacing: 0.65em)
  par(text(size: 7.5pt, fill: muted, figure.label))
  par(text(size: 10pt, weight: "bold", figure.value))
  if figure.note != "" { par(text(size: 7.5pt, fill: muted, figure.note)) }
})

#let figures-table(part) = {
  let count = part.rows.len()
  set text(size: 7.5pt)
  show table.cell: cell => if cell.y == 0 or (part.has_total and cell.y == count) {
    strong(cell)
  } else { cell }
  table(
    columns: part.widths.map(width => width * 1fr),
    align: (x, y) => (if part.numeric.at(x) { right } else { left }) + (if y == 0 { bottom } else { top }),
    stroke: (x, y) => (bottom: if y == 0 { 0.8pt + ink } else { 0.4pt + rule }),
    inset: (x: 4pt, y: 3.6pt),
    table.header(..part.headings),
    ..part.rows.flatten(),
    ..if part.signs != "" {
      let signs = text(fill: muted, part.signs)
      (table.footer(table.cell(colspan: part.headings.len(), align: left, stroke: (bottom: none), signs)),)
    },
  )
}

#let card(part) = block(width: 100%, breakable: false, stroke: (top: 0.4pt + rule), inset: (top: 6pt), spacing: 8pt, {
  grid(
    columns: (1fr, ..part.figures.map(_ => 1.25in)), column-gutter: 8pt,
    strong(part.title), ..part.figures.map(key-figure),
  )
  if part.text != "" { block(above: 7pt, below: 4pt, par(part.text)) }
})

#let drawing(part, ..size) = image(bytes(part.svg), format: "svg", alt: part.alt, ..size)

// It takes the height that the rest of its page leaves. With too little, nothing is drawn.
#let filler(part) = block(width: 100%, height: 1fr, layout(room => {
  let choices = part.drawings.rev().map(choice => drawing(choice, width: room.width))
  choices.find(choice => measure(choice).height <= room.height)
}))

// As wide as the page, unless it would then leave no room for its heading and its note.
#let picture(part) = layout(room => {
  let wide = drawing(part, width: room.width)
  if measure(wide).height <= 8in { wide } else { drawing(part, height: 8in) }
})

#let subtitle = text(fill: muted, size: 10pt, data.subtitle)

#let set-part(part) = {
  if part.kind == "NewSheet" {
    pagebreak(weak: true)
    block(text(size: 18pt, weight: "bold", data.title))
    subtitle
  } else if part.kind == "Heading" {
    if part.new_page { pagebreak(weak: true) }
    heading(level: part.level, part.text)
  } else if part.kind == "Paragraph" {
    let words = par(text(..paragraph-styles.at(part.style), part.text))
    if part.with_next { block(sticky: true, words) } else { words }
  } else if part.kind == "Bullets" {
    text(..paragraph-styles.at(part.style), list(..part.items))
  } else if part.kind == "KeyFigures" {
    grid(
      columns: part.figures.map(_ => 1fr), gutter: 5pt, fill: wash, inset: 7pt,
      ..part.figures.map(key-figure),
    )
  } else if part.kind == "Drawing" {
    drawing(part, width: 100%)
  } else if part.kind == "Filler" {
    filler(part)
  } else if part.kind == "Picture" {
    picture(part)
  } else if part.kind == "Card" {
    card(part)
  } else if part.kind == "NewPage" {
    pagebreak(weak: true)
  } else if part.kind == "Table" {
    block(breakable: part.rows.len() > 14, figures-table(part))
  } else if part.kind == "FoldedTable" {
    let halves = part.rows.chunks(calc.ceil(part.rows.len() / 2))
    grid(columns: (1fr, 1fr), gutter: 1.2em, ..halves.map(rows => figures-table((..part, rows: rows))))
  }
}

// The largest scale at which the body fits the page. Below the last it would not be legible,
// so it runs on to more pages instead.
#let fitted(body) = layout(page => {
  let fits(factor) = measure(body, width: page.width / factor).height * factor <= page.height
  let factor = range(130, 59, step: -5).map(percent => percent / 100).find(fits)
  if factor == none { body } else {
    scale(factor * 100%, origin: top + left, reflow: true, block(width: page.width / factor, body))
  }
})

// One line, made smaller if it would be wider than its place.
#let narrowed(body, width) = context {
  let factor = calc.min(1, width / calc.max(measure(body).width, 1pt))
  block(text(size: factor * 0.99em, body))
}

// A #10 envelope's window is 4.5 by 1.125 in, 0.875 in from the left and 0.5 in from the bottom.
// A sheet folded in three slides 1 in across it and 0.46 in up, so the part that always shows is
// from 0.875 to 4.375 in across the sheet, and from 2.5 to 3.17 in down. Places are within margins.
#let letter-head(letter) = block(width: 100%, height: 3.15in, {
  let lines(texts, width) = stack(spacing: 4pt, ..texts.map(line => narrowed(line, width)))
  place(block(width: 4in, {
    par(text(size: if letter.sender.first().len() > 45 { 9pt } else { 12pt }, weight: "bold", letter.sender.first()))
    lines(letter.sender.slice(1), 4in)
  }))
  place(dx: 0.35in, dy: 1.89in, text(fill: black, lines(letter.recipient, 3.25in)))
  // To the right of all that the window can show.
  place(dx: 4.8in, block(width: 2.4in, {
    show heading: set text(size: 14pt, fill: ink)
    heading(letter.title)
    let (..facts, last) = letter.facts
    grid(
      columns: (auto, 1fr), align: (left + horizon, right + horizon), inset: (x: 0pt, y: 3.5pt), column-gutter: 1em,
      ..facts.map(fact => (text(fill: muted, fact.label), fact.value)).flatten(),
      grid.hline(stroke: 0.8pt + ink),
      ..(last.label, last.value).map(words => grid.cell(inset: (x: 0pt, y: 7pt), text(size: 11pt, weight: "bold", words))),
    )
    par(text(fill: muted, letter.reply_label))
    lines(letter.reply_to, 2.4in)
  }))
  place(dx: -0.35in, dy: 11in / 3 - 0.65in, line(length: 0.2in, stroke: 0.5pt + muted)) // the fold
})

#let set-letter(letter) = {
  set text(lang: letter.language)
  set page(footer: context {
    set text(size: 7pt, fill: muted)
    grid(columns: (1fr, auto), gutter: 2em, letter.footer, counter(page).display())
  })
  counter(page).update(1)
  letter-head(letter)
  letter.blocks.map(set-part).join()
}

#let body = if is-letters { data.blocks.map(set-letter).join(pagebreak(weak: true)) } else {
  let head = { title(data.title); subtitle }
  if data.logo.len() == 0 { head } else {
    let logo = image(bytes(data.logo), format: "png", alt: "The logo of " + data.title, height: 0.6in)
    let narrow = context if measure(logo).width <= 1.6in { logo } else {
      image(bytes(data.logo), format: "png", alt: logo.alt, width: 1.6in)
    }
    grid(columns: (1fr, auto), gutter: 1em, head, narrow)
  }
  data.blocks.map(set-part).join()
}
#if data.one_page { fitted(body) } else { body }
