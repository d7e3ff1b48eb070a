//! The definitions and claims of a folder of proofs, and of a user's files over it.

use crate::claims::set_apart;
use crate::{Claims, Embedded, InputError, Source, Sources};
use oneprice_kernel::{
    Claim, Definition, Definitions, Document, Expr, Fault, Heading, LIBRARY, Sort, SyntaxError, builtins,
};
use oneprice_notation::print;
use std::collections::{BTreeMap, BTreeSet};
use std::{ops::Range, sync::Arc};

/// The longest id of a claim, which must also serve as a file's name.
const LONGEST_ID: usize = 100;

/// Files that share their names: the library, or a user's own.
#[derive(Clone, Debug, Default)]
pub struct Layer {
    /// Of its folder or file.
    pub name: String,
    pub heading: Option<Heading>,
    /// What each name means in its files.
    pub definitions: Definitions,
    /// Which claim each id means in its files.
    pub ids: BTreeMap<String, usize>,
    pub certificates: BTreeMap<String, Source>,
    /// Its own, each after those that it uses.
    pub defined: Vec<Arc<Definition>>,
    /// The file of each of those.
    pub(crate) homes: Vec<Source>,
    pub claims: Range<usize>,
}

#[derive(Clone, Debug, Default)]
pub struct Paper {
    pub library: Layer,
    /// Its names and ids hide the library's, which stay within reach behind [`LIBRARY`].
    pub own: Option<Layer>,
    /// No two have one id: a hidden one has the prefix.
    pub claims: Claims,
    /// The file of each claim.
    origins: Vec<Source>,
}

/// `; did you mean ...?`, if one of `known` is near to `unknown`.
fn suggestion<'a>(unknown: &str, known: impl Iterator<Item = &'a str>) -> String {
    let unknown: String = unknown.chars().take(LONGEST_ID).collect::<String>().to_lowercase();
    let known = known.filter(|name| name.starts_with(LIBRARY) == unknown.starts_with(LIBRARY));
    let scored = known.map(|name| (strsim::normalized_damerau_levenshtein(&unknown, name), name));
    let nearest = scored.filter(|scored| scored.0 >= 0.5).min_by(|a, b| b.0.total_cmp(&a.0));
    nearest.map_or(String::new(), |(_, name)| format!("; did you mean `{name}`?"))
}

impl Layer {
    /// Takes in the heading and the definitions of `text`, which is from `source`, and gives its claims.
    fn add(&mut self, source: &Source, text: &str) -> Result<Vec<Claim>, InputError> {
        let document =
            Document::parse(text, &mut self.definitions).map_err(|error| self.explain(source, error))?;
        if document.heading.is_some() && self.heading.is_some() && document.heading != self.heading {
            return Err(InputError::of_file(source.name.as_ref(), "an earlier file names another `paper`"));
        }
        self.heading = self.heading.take().or(document.heading);
        self.homes.extend(document.definitions.iter().map(|_| source.clone()));
        self.defined.extend(document.definitions);
        Ok(document.claims)
    }

    /// A syntax error at its place, with the near name where one is unknown, or the way to an integer.
    pub fn explain(&self, source: &Source, mut error: SyntaxError) -> InputError {
        if let Some(unknown) = error.unknown_name() {
            let defined = self.definitions.keys().chain(builtins().iter().map(|own| &own.name));
            let known = defined.map(|name| &**name).chain(["sqrt", "sum", "product", "derivative"]);
            error.message += &if unknown == "log" {
                "; the natural logarithm is `ln`".into()
            } else {
                suggestion(unknown, known)
            };
        } else if error.message == (Fault::WrongSort { expected: Sort::Int, found: Sort::Real }).to_string() {
            error.message += "; a power, quotient, `max` or `min` counts as real even where it is whole, \
                so write `floor(...)` around it. A variable must be declared `int`";
        }
        source.point_at(&error)
    }

    /// A name in `expr` that meant something else where it was read than it does in the end.
    fn changed_name<'a>(&self, expr: &'a Expr) -> Option<&'a str> {
        let mut found = None;
        print::walk(expr, &mut |part| {
            let is_replaced = |used: &&Arc<Definition>| {
                let last = self.definitions.get(&used.name).filter(|_| !used.name.starts_with(LIBRARY));
                last.is_some_and(|last| !Arc::ptr_eq(last, used))
            };
            found = found.or(print::head(part).filter(is_replaced).map(|used| &*used.name));
        });
        found
    }
}

impl Paper {
    pub fn new(sources: Sources) -> Result<Self, InputError> {
        let mut paper = Self::default();
        let library = paper.read(sources, Layer::default())?;
        Ok(paper.over(library))
    }

    /// The built-in proofs, with each claim read only when it is first asked for.
    pub fn on_demand(folders: &[Embedded]) -> Result<Self, InputError> {
        let Sources { name, claims: files, certificates } = Sources::embedded(folders);
        let (mut paper, mut library) = (Self::default(), Layer { name, certificates, ..Layer::default() });
        for source in files {
            let (rest, places) = set_apart(&source.text);
            library.add(&source, &rest)?;
            let definitions = Arc::new(library.definitions.clone());
            for place in places {
                library.ids.insert(place.id.clone(), paper.claims.len());
                paper.origins.push(source.clone());
                paper.claims.push_unread(place, source.clone(), definitions.clone());
            }
        }
        library.claims = 0..paper.claims.len();
        Ok(paper.over(library))
    }

    fn over(self, mut library: Layer) -> Self {
        library
            .definitions
            .extend(library.defined.iter().map(|own| (format!("{LIBRARY}{}", own.name).into(), own.clone())));
        library.ids.extend(
            library.claims.clone().map(|index| (format!("{LIBRARY}{}", self.claims.id(index)), index)),
        );
        Self { library, ..self }
    }

    /// With a user's files, which may use all that is here.
    pub fn with(mut self, sources: Sources) -> Result<Self, InputError> {
        let (definitions, ids) = (self.library.definitions.clone(), self.library.ids.clone());
        let own = self.read(sources, Layer { definitions, ids, ..Layer::default() })?;
        // Ids are the names of files, too, where case may not count.
        let taken: BTreeSet<_> =
            own.claims.clone().map(|index| self.claims.id(index).to_lowercase()).collect();
        for index in self.library.claims.clone() {
            if taken.contains(&self.claims.id(index).to_lowercase()) {
                self.claims.rename(index, format!("{LIBRARY}{}", self.claims.id(index)));
            }
        }
        Ok(Self { own: Some(own), ..self })
    }

    /// The library alone.
    pub fn without_own(&self) -> Self {
        let (count, library) = (self.library.claims.len(), self.library.clone());
        let mut claims = self.claims.first(count);
        for index in 0..count {
            if let Some(id) = self.claims.id(index).strip_prefix(LIBRARY) {
                claims.rename(index, id.into());
            }
        }
        Self { library, own: None, claims, origins: self.origins[..count].to_vec() }
    }

    fn read(&mut self, sources: Sources, mut layer: Layer) -> Result<Layer, InputError> {
        let (first, mut seen) = (self.claims.len(), BTreeMap::new());
        for source in sources.claims {
            for claim in layer.add(&source, &source.text)? {
                let refuse = |message| Err(source.point_at(&SyntaxError { offset: claim.offset, message }));
                if claim.id.len() > LONGEST_ID {
                    return refuse(format!("over the limit of {LONGEST_ID} on the length of an id"));
                }
                if let Some(same) = seen.insert(claim.id.to_lowercase(), self.claims.len()) {
                    return refuse(format!("`{}` is already a claim, at {}", claim.id, self.place(same)));
                }
                layer.ids.insert(claim.id.clone(), self.claims.len());
                self.origins.push(source.clone());
                self.claims.push(claim);
            }
        }
        let layer = Layer {
            name: sources.name,
            certificates: sources.certificates,
            claims: first..self.claims.len(),
            ..layer
        };
        if layer.claims.is_empty() {
            return Err(InputError::NoClaims(layer.name));
        }
        self.refuse_changed_names(&layer).map(|()| layer)
    }

    /// A name means one thing throughout a layer, or a statement would be printed as another.
    fn refuse_changed_names(&self, layer: &Layer) -> Result<(), InputError> {
        let hides = |own: &Arc<Definition>| {
            self.library.definitions.contains_key(&own.name)
                || builtins().iter().any(|ours| ours.name == own.name)
        };
        if !layer.defined.iter().any(hides) {
            return Ok(());
        }
        let cause = |name: &str| {
            format!(
                "uses `{name}` before that is defined here: move the definition up, or write `{LIBRARY}{name}`"
            )
        };
        for (definition, home) in layer.defined.iter().zip(&layer.homes) {
            if let Some(name) =
                print::bodies(definition).into_iter().find_map(|body| layer.changed_name(body))
            {
                return Err(InputError::of_file(
                    home.name.as_ref(),
                    format!("`{}` {}", definition.name, cause(name)),
                ));
            }
        }
        for index in layer.claims.clone() {
            let claim = &self.claims[index];
            if let Some(name) = print::parts(claim).find_map(|part| layer.changed_name(part)) {
                let message = format!("`{}` {}", claim.id, cause(name));
                return Err(self.file(index).point_at(&SyntaxError { offset: claim.offset, message }));
            }
        }
        Ok(())
    }

    /// The layer that is under audit: the user's, if there is one.
    pub fn top(&self) -> &Layer {
        self.own.as_ref().unwrap_or(&self.library)
    }

    pub fn layer(&self, claim: usize) -> &Layer {
        if self.library.claims.contains(&claim) { &self.library } else { self.top() }
    }

    pub fn index(&self, id: &str) -> Option<usize> {
        self.top().ids.get(id).copied()
    }

    pub fn find(&self, id: &str) -> Result<usize, InputError> {
        let known = (0..self.claims.len()).map(|index| self.claims.id(index));
        self.index(id)
            .ok_or_else(|| InputError::UnknownClaim { id: id.into(), suggestion: suggestion(id, known) })
    }

    /// The claims with these ids, in the paper's order; or all under audit, if there are no ids.
    pub fn select(&self, ids: &[String]) -> Result<Vec<usize>, InputError> {
        let wanted = ids.iter().map(|id| self.find(id)).collect::<Result<BTreeSet<_>, _>>()?;
        Ok(if ids.is_empty() { self.top().claims.clone().collect() } else { wanted.into_iter().collect() })
    }

    pub fn file(&self, claim: usize) -> &Source {
        &self.origins[claim]
    }

    pub fn place(&self, claim: usize) -> String {
        self.file(claim).place(self.claims[claim].offset)
    }

    /// All the definitions, each after those that it uses.
    pub fn defined(&self) -> impl Iterator<Item = &Arc<Definition>> {
        // exp, ln and pi are not defined, but axiomatised.
        builtins()[3..]
            .iter()
            .chain(&self.library.defined)
            .chain(self.own.iter().flat_map(|own| &own.defined))
    }

    /// The definitions that `exprs` mention, with those that they mention, each after those that it uses.
    pub fn definitions_in<'a>(&self, exprs: impl IntoIterator<Item = &'a Expr>) -> Vec<&Arc<Definition>> {
        let (mut pending, mut found) = (Vec::from_iter(exprs), BTreeSet::new());
        while let Some(expr) = pending.pop() {
            print::walk(expr, &mut |part| {
                let new = print::head(part).filter(|used| found.insert(Arc::as_ptr(used)));
                pending.extend(new.into_iter().flat_map(|used| print::bodies(used)));
            });
        }
        self.defined().filter(|definition| found.contains(&Arc::as_ptr(definition))).collect()
    }

    pub fn definitions_of(&self, claim: &Claim) -> Vec<&Arc<Definition>> {
        self.definitions_in(print::parts(claim))
    }

    /// `definition` as a file has it, under [`Self::name_of`].
    pub fn definition_text(&self, definition: &Arc<Definition>) -> String {
        print::definition(definition).replacen(
            &format!(" {}", definition.name),
            &format!(" {}", self.name_of(definition)),
            1,
        )
    }

    /// The section that one of the library's definitions stands in, and the comment on the lines above it, which
    /// explains it. Either may be empty. A user's comments are not shown, since they may be private.
    pub fn explanation(&self, definition: &Arc<Definition>) -> Option<(&str, String)> {
        let place = self.library.defined.iter().position(|own| Arc::ptr_eq(own, definition))?;
        let lines: Vec<_> = self.library.homes[place].text.lines().collect();
        let start = lines.iter().position(|line| {
            let mut words = line.split(['(', ' ']);
            matches!(words.next(), Some("define" | "recurrence" | "sealed" | "opaque"))
                && words.next() == Some(&definition.name)
        })?;
        let above = || lines[..start].iter().rev();
        let mut comment: Vec<_> = above().map_while(|line| line.strip_prefix('#')).map(str::trim).collect();
        comment.reverse();
        let section = above().find_map(|line| line.strip_prefix("section \"")?.strip_suffix('"'));
        Some((section.unwrap_or_default(), oneprice_notation::visible::line(&comment.join(" "))))
    }

    /// The name by which the files under audit reach `definition`.
    pub fn name_of(&self, definition: &Arc<Definition>) -> String {
        let is_hidden =
            self.top().definitions.get(&definition.name).is_some_and(|found| !Arc::ptr_eq(found, definition));
        format!("{}{}", if is_hidden { LIBRARY } else { "" }, definition.name)
    }
}
