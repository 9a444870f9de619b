#let rule(name, conclusion, ..premises) = (name: name, conclusion: conclusion, premises: premises.pos())
#let prooftree(tree) = context {
  let em = 1em.to-absolute()
  // Gives a box, and where its bottom judgement starts and ends.
  let lay(node) = {
    if type(node) != dictionary {
      let body = box(inset: (top: 0.35em, bottom: 0.5em), align(center, node))
      let size = measure(body)
      return (body: box(width: size.width + 0.1pt, body), start: 0pt, end: size.width, ..size)
    }
    let (parts, start, end, width, top) = ((), 0pt, 0pt, -1.5 * em, 0pt)
    for premise in node.premises.map(lay) {
      let x = width + 1.5 * em
      if parts == () { start = premise.start }
      (end, width, top) = (x + premise.end, x + premise.width, calc.max(top, premise.height))
      parts.push((x, premise))
    }
    let (below, name) = (lay(node.conclusion), lay(text(0.7em, node.name)))
    let length = calc.max(end - start, below.width)
    let bar = (start + end - length) / 2
    let shift = calc.max(0pt, -bar)
    let x = bar + shift + (length - below.width) / 2
    top = calc.max(top, name.height / 2)
    width = calc.max(width, bar + length + 0.4 * em + name.width) + shift
    let body = box(width: width, height: top + below.height, align(left, {
      for (x, part) in parts { place(dx: x + shift, dy: top - part.height, part.body) }
      place(dx: bar + shift, dy: top, line(length: length, stroke: 0.4pt))
      place(dx: bar + shift + length + 0.4 * em, dy: top - name.height / 2, name.body)
      place(dx: x, dy: top, below.body)
    }))
    (body: body, start: x, end: x + below.width, width: width, height: top + below.height)
  }
  box(baseline: 0.5em, lay(tree).body)
}
