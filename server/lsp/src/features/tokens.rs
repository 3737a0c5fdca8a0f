//! Semantic tokens.

use lsp_types::{
    Position, Range, SemanticToken, SemanticTokenModifier, SemanticTokenType, SemanticTokens, SemanticTokensLegend,
    SemanticTokensResult,
};
use pyv_ide::language::{self, Kind};

use crate::file::File;

const TYPES: [(SemanticTokenType, &[Kind]); 7] = [
    (SemanticTokenType::TYPE, &[Kind::Sort]),
    (SemanticTokenType::FUNCTION, &[Kind::Relation, Kind::Function]),
    (SemanticTokenType::PROPERTY, &[Kind::Constant]),
    (SemanticTokenType::MACRO, &[Kind::Definition, Kind::Formula, Kind::Block]),
    (SemanticTokenType::METHOD, &[Kind::Transition]),
    (SemanticTokenType::PARAMETER, &[Kind::Parameter]),
    (SemanticTokenType::VARIABLE, &[Kind::Variable]),
];

pub(crate) fn legend() -> SemanticTokensLegend {
    use SemanticTokenModifier as Modifier;
    SemanticTokensLegend {
        token_types: TYPES.map(|(name, _)| name).into(),
        token_modifiers: vec![Modifier::DECLARATION, Modifier::READONLY, Modifier::MODIFICATION],
    }
}

pub(crate) fn all(file: &File) -> Option<SemanticTokensResult> {
    let mut last = Position::default();
    let data = language::semantic_tokens(file.snapshot.analysis.mypyvy()?).into_iter().filter_map(|token| {
        let Range { start, end } = file.text.range(token.span);
        let encoded = SemanticToken {
            delta_line: start.line.checked_sub(last.line)?,
            delta_start: start.character.checked_sub(if start.line == last.line { last.character } else { 0 })?,
            length: end.character.checked_sub(start.character)?,
            token_type: TYPES.iter().position(|(_, kinds)| kinds.contains(&token.kind))? as u32,
            token_modifiers_bitset: u32::from(token.is_declaration)
                | u32::from(token.is_immutable) << 1
                | u32::from(token.is_next_state) << 2,
        };
        last = start;
        Some(encoded)
    });
    Some(SemanticTokens { result_id: None, data: data.collect() }.into())
}
