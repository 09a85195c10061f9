//! Puts the expansions of a query's pieces together into its plan.

use tantivy::schema::Field;

use super::expansion::Expansion;
use super::fields::SearchedFields;
use super::parts::{Lookup, Part, Parts, Run};
use super::plan::{
    Bm25, Closeness, Foreign, Joint, MatchMode, Plan, Ranking, Requirement, Role, Search,
    WeightedTerm, Wording, merge,
};
use super::syntax::{Expr, Operator, Piece};

/// How many neighbouring pieces earn more for standing near each other in a document.
const MAX_NEAR_PIECES: usize = 32;
/// What that weighs against 1 for a noun, and how near is near.
const NEAR: f32 = 1.0;
const NEAR_POSITIONS: u32 = 20;

#[derive(Clone, Copy)]
pub struct Planner<'a> {
    pub fields: &'a SearchedFields,
    /// `Auto` stands for its relaxed search: the parser tries the strict one as `All`.
    pub mode: MatchMode,
    pub bm25: Bm25,
}

impl Planner<'_> {
    /// One [`Search`] takes all that it can, so a plain query has no other clause.
    pub fn plan(&self, parts: &Parts, expansions: &[Expansion]) -> Plan {
        let (mut required, mut clauses) = (Vec::new(), Vec::new());
        let leaf = |&i: &usize| (&parts.all[i], &expansions[i]);
        for expr in &parts.exprs {
            let leaves = Vec::from_iter(expr.pieces().into_iter().map(leaf));
            match (expr, &leaves[..]) {
                (Expr::Not(inner), _) => clauses.push((Role::Excluded, self.test(inner, &leaf))),
                _ if leaves.iter().all(|(part, _)| self.role(&part.piece) != Role::Required) => {
                    for &(part, expansion) in &leaves {
                        let ways = self.ways(part, expansion, Role::Optional);
                        clauses.extend(ways.into_iter().map(|plan| (Role::Optional, plan)));
                    }
                }
                (Expr::Piece(_), &[(part, it)]) if part.lookups.all.is_empty() => {
                    required.push(self.requirement(&part.piece, it));
                }
                _ => clauses.push((Role::Required, self.test(expr, &leaf))),
            }
        }
        if !parts.exprs.is_empty() && parts.exprs.iter().all(Expr::is_exclusion) {
            clauses.push((Role::Required, Plan::Everything));
        }
        let ranked = (parts.all.iter().map(|part| &part.piece).zip(expansions))
            .filter(|(piece, _)| !piece.is_literal() || self.role(piece) == Role::Required);
        let rankings = self.rankings(ranked.map(|(piece, expansion)| (piece.field, expansion)));
        let role = if required.is_empty() { Role::Optional } else { Role::Required };
        clauses.push((role, Plan::Search(Search { required, rankings, bm25: self.bm25 })));
        Plan::Clauses(clauses)
    }

    /// Matches the documents of which an expression is true. `leaf` looks its pieces up.
    fn test<'p>(
        &self,
        expr: &Expr<usize>,
        leaf: &impl Fn(&usize) -> (&'p Part<'p>, &'p Expansion),
    ) -> Plan {
        let any = |plans: Vec<Plan>| plans.into_iter().map(|it| (Role::Optional, it)).collect();
        let all = |members: &[Expr<usize>]| {
            let mut clauses = Vec::from_iter(members.iter().map(|member| match member {
                Expr::Not(inner) => (Role::Excluded, self.test(inner, leaf)),
                _ => (Role::Required, self.test(member, leaf)),
            }));
            if members.iter().all(Expr::is_exclusion) {
                clauses.push((Role::Required, Plan::Everything));
            }
            clauses
        };
        Plan::Clauses(match expr {
            Expr::Piece(i) => any(self.ways(leaf(i).0, leaf(i).1, Role::Required)),
            Expr::Not(_) => all(std::slice::from_ref(expr)),
            Expr::Group(Operator::Or, members) => {
                any(members.iter().map(|member| self.test(member, leaf)).collect())
            }
            Expr::Group(_, members) => all(members),
        })
    }

    /// The clauses that each match a piece. A plain optional one matches by its ranking terms too.
    fn ways(&self, part: &Part, expansion: &Expansion, role: Role) -> Vec<Plan> {
        let Part { piece, lookups, .. } = part;
        let own = (role == Role::Required || piece.is_literal()).then_some(expansion);
        let graphs = own.into_iter().chain(&expansion.quotations).filter(|_| lookups.is_japanese);
        lookups
            .all
            .iter()
            .filter_map(|lookup| self.foreign(piece, lookup))
            .chain(graphs.map(|it| self.filter(piece, it, role)))
            .collect()
    }

    /// The role of a piece, or of the group that `OR` makes it a part of.
    pub fn role(&self, piece: &Piece<Field>) -> Role {
        match self.mode {
            _ if piece.is_excluded => Role::Excluded,
            _ if piece.is_required => Role::Required,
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
        let required = vec![self.requirement(piece, expansion)];
        Plan::Search(Search { required, rankings, bm25: self.bm25 })
    }

    fn requirement(&self, piece: &Piece<Field>, expansion: &Expansion) -> Requirement {
        let (graph, fields) = (expansion.graph.clone(), self.fields.japanese(piece.field));
        Requirement { graph, fields, is_quoted: piece.is_quoted }
    }

    /// What scores in each Japanese field. An expansion may name its own field.
    fn rankings<'a>(
        &self,
        expansions: impl Iterator<Item = (Option<Field>, &'a Expansion)> + Clone,
    ) -> Vec<Ranking> {
        let japanese = self.fields.all.iter().filter(|field| field.is_japanese);
        Vec::from_iter(japanese.map(|field| {
            let own = expansions.clone().filter(|(named, _)| field.is_searched_by(*named));
            let mut terms = merge(own.clone().flat_map(|(_, expansion)| &expansion.terms));
            for ((_, before), (_, after)) in own.clone().zip(own.skip(1)).take(MAX_NEAR_PIECES) {
                draw_near(before, after, &mut terms);
            }
            Ranking { field: field.field, boost: field.boost, terms }
        }))
    }

    /// A piece in a field whose terms are not ours.
    fn foreign(&self, piece: &Piece<Field>, lookup: &Lookup) -> Option<Plan> {
        let is_loose = self.role(piece) == Role::Optional && !piece.is_literal();
        let plan =
            |field, boost, terms: Run, joint| Plan::Foreign(Foreign { field, boost, terms, joint });
        Some(match lookup {
            Lookup::Values(query) => Plan::Values(query.box_clone()),
            Lookup::Stopped { .. } if self.role(piece) == Role::Optional => return None,
            Lookup::Stopped { field, terms } => plan(*field, 0.0, terms.clone(), Joint::Any),
            Lookup::Terms { field, runs } if is_loose => {
                plan(field.field, field.boost, runs.concat(), Joint::Any)
            }
            Lookup::Terms { field, runs } => {
                let joint = if field.has_positions { Joint::InPlace } else { Joint::All };
                let run = |run: &Run| plan(field.field, field.boost, run.clone(), joint);
                Plan::Clauses(runs.iter().map(|it| (Role::Required, run(it))).collect())
            }
        })
    }
}

/// Rewards a document in which the last word of one piece stands near the first of the next.
fn draw_near(before: &Expansion, after: &Expansion, terms: &mut [WeightedTerm]) {
    let (Some([_, last]), Some([first, _])) = (&before.ends, &after.ends) else { return };
    if let Some(term) = terms.iter_mut().find(|term| term.text == *last && last != first) {
        let terms = vec![last.clone(), first.clone()];
        let (kind, share) = (Closeness::Near(NEAR_POSITIONS), NEAR / term.weight.max(0.5));
        term.wordings.push(Wording { terms, kind, share });
    }
}
