//! Algorithm W, with substitutions that are composed and contexts that are walked. It shares no code with the solver.

use fastrand::Rng;
use std::collections::BTreeMap;
use std::fmt::{self, Display};

pub enum Expression {
    Variable(char),
    Integer,
    True,
    Lambda(char, Box<Expression>),
    Apply(Box<[Expression; 2]>),
    Pair(Box<[Expression; 2]>),
    Let(char, Box<[Expression; 2]>),
}

#[derive(Clone, PartialEq)]
enum Type {
    Variable(usize),
    Base(&'static str),
    Binary(char, Box<[Type; 2]>),
}

type Substitution = BTreeMap<usize, Type>;
type Scheme = (Vec<usize>, Type);
type Context = BTreeMap<char, Scheme>;

impl Expression {
    /// A closed term. Its few names often hide one another.
    pub fn random(random: &mut Rng, depth: usize, bound: &mut Vec<char>) -> Expression {
        let name: char = ['f', 'g', 'x', 'y'][random.usize(..4)];
        let mut under = |random: &mut Rng, name: Option<char>| {
            bound.extend(name);
            let body = Expression::random(random, depth - 1, bound);
            name.inspect(|_| _ = bound.pop());
            body
        };
        match random.usize(..if depth == 0 { 1 } else { 12 }) {
            1 | 2 => Expression::Lambda(name, Box::new(under(random, Some(name)))),
            3..=5 => Expression::Apply(Box::new([under(random, None), under(random, None)])),
            6 => Expression::Pair(Box::new([under(random, None), under(random, None)])),
            7 => Expression::Let(name, Box::new([under(random, None), under(random, Some(name))])),
            8 | 9 => {
                let function = Expression::Lambda('x', Box::new(under(random, Some('x'))));
                Expression::Let(name, Box::new([function, under(random, Some(name))]))
            }
            10 | 11 if !bound.is_empty() => {
                let function: char = bound[bound.len() - 1];
                let call = |it| Expression::Apply(Box::new([Expression::Variable(function), it]));
                Expression::Pair(Box::new([
                    call(Expression::Integer),
                    call(Expression::random(random, depth - 1, bound)),
                ]))
            }
            _ if !bound.is_empty() && random.usize(..5) > 0 => {
                Expression::Variable(bound[random.usize(..bound.len())])
            }
            _ if random.bool() => Expression::Integer,
            _ => Expression::True,
        }
    }

    /// It has all its brackets, and its variables are `?a`, `?b` and so on from the left.
    pub fn principal_type(&self, generalises: bool) -> Option<String> {
        let (_, own) = self.w(&Context::new(), generalises, &mut 0)?;
        Some(own.written(&own.variables()))
    }

    fn w(
        &self,
        context: &Context,
        generalises: bool,
        count: &mut usize,
    ) -> Option<(Substitution, Type)> {
        let fresh = |count: &mut usize| {
            *count += 1;
            Type::Variable(*count)
        };
        let with = |mut context: Context, name: char, scheme: Scheme| {
            context.insert(name, scheme);
            context
        };
        Some(match self {
            Expression::Integer => (Substitution::new(), Type::Base("int")),
            Expression::True => (Substitution::new(), Type::Base("bool")),
            Expression::Variable(name) => {
                let (bound, body) = &context[name];
                (
                    Substitution::new(),
                    body.under(&bound.iter().map(|&it| (it, fresh(count))).collect()),
                )
            }
            Expression::Lambda(name, body) => {
                let from: Type = fresh(count);
                let (found, to) = body.w(
                    &with(context.clone(), *name, (Vec::new(), from.clone())),
                    generalises,
                    count,
                )?;
                let own = Type::Binary('→', Box::new([from.under(&found), to]));
                (found, own)
            }
            Expression::Apply(parts) | Expression::Pair(parts) => {
                let (first, left) = parts[0].w(context, generalises, count)?;
                let (second, right) = parts[1].w(&applied(&first, context), generalises, count)?;
                let (both, left) = (composed(&second, &first), left.under(&second));
                if matches!(self, Expression::Pair(_)) {
                    return Some((both, Type::Binary('×', Box::new([left, right]))));
                }
                let result: Type = fresh(count);
                let third: Substitution =
                    unifier(&left, &Type::Binary('→', Box::new([right, result.clone()])))?;
                (composed(&third, &both), result.under(&third))
            }
            Expression::Let(name, parts) => {
                let (first, own) = parts[0].w(context, generalises, count)?;
                let context: Context = applied(&first, context);
                let is_free = |it: &usize| {
                    context
                        .values()
                        .any(|(bound, body)| !bound.contains(it) && body.variables().contains(it))
                };
                let bound: Vec<usize> =
                    own.variables().into_iter().filter(|it| generalises && !is_free(it)).collect();
                let (second, result) =
                    parts[1].w(&with(context, *name, (bound, own)), generalises, count)?;
                (composed(&second, &first), result)
            }
        })
    }
}

impl Display for Expression {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Expression::Variable(name) => write!(out, "{name}"),
            Expression::Integer => write!(out, "1"),
            Expression::True => write!(out, "true"),
            Expression::Lambda(name, body) => write!(out, "(λ{name}. {body})"),
            Expression::Apply(parts) => write!(out, "({} {})", parts[0], parts[1]),
            Expression::Pair(parts) => write!(out, "({}, {})", parts[0], parts[1]),
            Expression::Let(name, parts) => {
                write!(out, "(let {name} = {} in {})", parts[0], parts[1])
            }
        }
    }
}

impl Type {
    fn under(&self, substitution: &Substitution) -> Type {
        match self {
            Type::Variable(number) => substitution.get(number).unwrap_or(self).clone(),
            Type::Base(_) => self.clone(),
            Type::Binary(sign, parts) => {
                Type::Binary(*sign, Box::new(parts.each_ref().map(|it| it.under(substitution))))
            }
        }
    }

    /// Each once, from left to right.
    fn variables(&self) -> Vec<usize> {
        match self {
            Type::Variable(number) => vec![*number],
            Type::Base(_) => Vec::new(),
            Type::Binary(_, parts) => {
                let [left, mut right] = parts.each_ref().map(Type::variables);
                right.retain(|it| !left.contains(it));
                [left, right].concat()
            }
        }
    }

    fn written(&self, order: &[usize]) -> String {
        match self {
            Type::Variable(number) => {
                let place: usize = order.iter().position(|it| it == number).unwrap();
                let round: String =
                    if place < 26 { String::new() } else { (place / 26).to_string() };
                format!("?{}{round}", char::from(b'a' + (place % 26) as u8))
            }
            Type::Base(name) => (*name).to_owned(),
            Type::Binary(sign, parts) => {
                format!("({} {sign} {})", parts[0].written(order), parts[1].written(order))
            }
        }
    }
}

fn applied(substitution: &Substitution, context: &Context) -> Context {
    let scheme = |(bound, body): &Scheme| {
        let mut free: Substitution = substitution.clone();
        free.retain(|it, _| !bound.contains(it));
        (bound.clone(), body.under(&free))
    };
    context.iter().map(|(name, it)| (*name, scheme(it))).collect()
}

fn composed(later: &Substitution, earlier: &Substitution) -> Substitution {
    later
        .clone()
        .into_iter()
        .chain(earlier.iter().map(|(&number, it)| (number, it.under(later))))
        .collect()
}

fn unifier(a: &Type, b: &Type) -> Option<Substitution> {
    match (a, b) {
        _ if a == b => Some(Substitution::new()),
        (Type::Variable(number), other) | (other, Type::Variable(number)) => {
            (!other.variables().contains(number)).then(|| [(*number, other.clone())].into())
        }
        (Type::Binary(sign, ours), Type::Binary(other, theirs)) if sign == other => {
            let first: Substitution = unifier(&ours[0], &theirs[0])?;
            Some(composed(&unifier(&ours[1].under(&first), &theirs[1].under(&first))?, &first))
        }
        _ => None,
    }
}
