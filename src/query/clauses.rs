//! Puts the expansions of a query's pieces together into its plan.

use tantivy::schema::Field;
use tantivy::tokenizer::TokenStream;

use super::expansion::Expansion;
use super::fields::SearchedFields;
use super::parts::Part;
use super::plan::{Foreign, Joint, MatchMode, Plan, Ranking, Requirement, Role, Search, merge};
use super::syntax::Piece;

#[derive(Clone, Copy)]
pub struct Planner<'a> {
    pub fields: &'a SearchedFields,
    /// `Auto` stands for its relaxed search: the parser tries the strict one as `All`.
    pub mode: MatchMode,
}

impl Planner<'_> {
    /// One [`Search`] takes all that it can, so a plain query has no other clause.
    pub fn plan(&self, parts: &[Part], expansions: &[Expansion]) -> Plan {
        let (mut required, mut clauses) = (Vec::new(), Vec::new());
        let mut unread = expansions.iter();
        for group in parts.chunk_by(|a, b| a.group == b.group) {
            let (role, mut options) = (self.role(&group[0].piece), Vec::new());
            for (Part { piece, is_alone, .. }, expansion) in group.iter().zip(&mut unread) {
                options.extend(self.foreign(piece));
                if role == Role::Required && *is_alone && options.is_empty() {
                    required.push(self.requirement(piece, expansion));
                } else if role == Role::Required || piece.is_literal() {
                    options.push(self.filter(piece, expansion, role));
                }
                options.extend(expansion.quotations.iter().map(|it| self.filter(piece, it, role)));
            }
            let options = Vec::from_iter(options.into_iter().map(|plan| (Role::Optional, plan)));
            clauses.extend((!options.is_empty()).then_some((role, Plan::Clauses(options))));
        }
        if !parts.is_empty() && parts.iter().all(|part| part.piece.is_excluded) {
            clauses.push((Role::Required, Plan::Everything));
        }
        let ranked = (parts.iter().map(|part| &part.piece).zip(expansions))
            .filter(|(piece, _)| !piece.is_literal() || self.role(piece) == Role::Required);
        let rankings = self.rankings(ranked.map(|(piece, expansion)| (piece.field, expansion)));
        let role = if required.is_empty() { Role::Optional } else { Role::Required };
        clauses.push((role, Plan::Search(Search { required, rankings })));
        Plan::Clauses(clauses)
    }

    /// The role of a piece's group.
    pub fn role(&self, piece: &Piece<Field>) -> Role {
        match self.mode {
            _ if piece.is_excluded => Role::Excluded,
            MatchMode::All => Role::Required,
            MatchMode::Auto if piece.is_quoted || piece.field.is_some() => Role::Required,
            MatchMode::Any | MatchMode::Auto => Role::Optional,
        }
    }

    /// Matches a piece's graph. An optional quotation also carries its score, which documents
    /// with its scattered words must not get.
    pub fn filter(&self, piece: &Piece<Field>, expansion: &Expansion, role: Role) -> Plan {
        let rankings = match role {
            Role::Optional => self.rankings([(piece.field, expansion)].into_iter()),
            _ => Vec::new(),
        };
        Plan::Search(Search { required: vec![self.requirement(piece, expansion)], rankings })
    }

    fn requirement(&self, piece: &Piece<Field>, expansion: &Expansion) -> Requirement {
        Requirement { graph: expansion.graph.clone(), fields: self.fields.japanese(piece.field) }
    }

    /// What scores in each Japanese field. An expansion may name its own field.
    fn rankings<'a>(
        &self,
        expansions: impl Iterator<Item = (Option<Field>, &'a Expansion)> + Clone,
    ) -> Vec<Ranking> {
        let japanese = self.fields.all.iter().filter(|field| field.foreign.is_none());
        Vec::from_iter(japanese.map(|field| {
            let own = expansions.clone().filter(|(named, _)| field.is_searched_by(*named));
            let terms = merge(own.flat_map(|(_, expansion)| &expansion.terms));
            let terms = terms.into_iter().cloned().collect();
            Ranking { field: field.field, boost: field.boost, terms }
        }))
    }

    /// A piece in each field that has a tokenizer of its own.
    fn foreign(&self, piece: &Piece<Field>) -> impl Iterator<Item = Plan> {
        self.fields.all.iter().filter(|field| field.is_searched_by(piece.field)).filter_map(
            |field| {
                let mut terms = Vec::new();
                let mut analyzer = field.foreign.clone()?;
                let mut stream = analyzer.token_stream(piece.text);
                stream.process(&mut |token| terms.push((token.position, token.text.clone())));
                let joint = match self.role(piece) {
                    Role::Optional if !piece.is_literal() => Joint::Any,
                    _ if field.has_positions => Joint::InPlace,
                    _ => Joint::All,
                };
                let foreign = Foreign { field: field.field, boost: field.boost, terms, joint };
                (!foreign.terms.is_empty()).then_some(Plan::Foreign(foreign))
            },
        )
    }
}
