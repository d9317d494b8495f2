//! Cairo's enumerations, spelt both `cairo.LINE_CAP_ROUND` and `cairo.LineCap.ROUND`.

use crate::error::Result;
use crate::language::{Call, Value};

pub struct Enumeration {
    class: &'static str,
    prefix: &'static str,
    /// Member `n` has the value `first + n * stride`.
    members: &'static [&'static str],
    first: i32,
    stride: i32,
}

const fn counted(
    class: &'static str,
    prefix: &'static str,
    members: &'static [&'static str],
) -> Enumeration {
    Enumeration {
        class,
        prefix,
        members,
        first: 0,
        stride: 1,
    }
}

#[rustfmt::skip]
pub const OPERATOR: Enumeration = counted("Operator", "OPERATOR_", &[
    "CLEAR", "SOURCE", "OVER", "IN", "OUT", "ATOP", "DEST", "DEST_OVER", "DEST_IN", "DEST_OUT",
    "DEST_ATOP", "XOR", "ADD", "SATURATE", "MULTIPLY", "SCREEN", "OVERLAY", "DARKEN", "LIGHTEN",
    "COLOR_DODGE", "COLOR_BURN", "HARD_LIGHT", "SOFT_LIGHT", "DIFFERENCE", "EXCLUSION", "HSL_HUE",
    "HSL_SATURATION", "HSL_COLOR", "HSL_LUMINOSITY",
]);
pub const ANTIALIAS: Enumeration = counted(
    "Antialias",
    "ANTIALIAS_",
    &[
        "DEFAULT", "NONE", "GRAY", "SUBPIXEL", "FAST", "GOOD", "BEST",
    ],
);
pub const CONTENT: Enumeration = Enumeration {
    first: 0x1000,
    stride: 0x1000,
    ..counted("Content", "CONTENT_", &["COLOR", "ALPHA", "COLOR_ALPHA"])
};
pub const EXTEND: Enumeration = counted("Extend", "EXTEND_", &["NONE", "REPEAT", "REFLECT", "PAD"]);
pub const FILL_RULE: Enumeration = counted("FillRule", "FILL_RULE_", &["WINDING", "EVEN_ODD"]);
pub const FILTER: Enumeration = counted(
    "Filter",
    "FILTER_",
    &["FAST", "GOOD", "BEST", "NEAREST", "BILINEAR", "GAUSSIAN"],
);
pub const FONT_SLANT: Enumeration =
    counted("FontSlant", "FONT_SLANT_", &["NORMAL", "ITALIC", "OBLIQUE"]);
pub const FONT_WEIGHT: Enumeration = counted("FontWeight", "FONT_WEIGHT_", &["NORMAL", "BOLD"]);
pub const FORMAT: Enumeration = counted(
    "Format",
    "FORMAT_",
    &["ARGB32", "RGB24", "A8", "A1", "RGB16_565", "RGB30"],
);
pub const HINT_METRICS: Enumeration =
    counted("HintMetrics", "HINT_METRICS_", &["DEFAULT", "OFF", "ON"]);
pub const HINT_STYLE: Enumeration = counted(
    "HintStyle",
    "HINT_STYLE_",
    &["DEFAULT", "NONE", "SLIGHT", "MEDIUM", "FULL"],
);
pub const LINE_CAP: Enumeration = counted("LineCap", "LINE_CAP_", &["BUTT", "ROUND", "SQUARE"]);
pub const LINE_JOIN: Enumeration = counted("LineJoin", "LINE_JOIN_", &["MITER", "ROUND", "BEVEL"]);
const PATH_DATA: Enumeration = counted(
    "PathDataType",
    "PATH_",
    &["MOVE_TO", "LINE_TO", "CURVE_TO", "CLOSE_PATH"],
);
pub const SUBPIXEL_ORDER: Enumeration = counted(
    "SubpixelOrder",
    "SUBPIXEL_ORDER_",
    &["DEFAULT", "RGB", "BGR", "VRGB", "VBGR"],
);

#[rustfmt::skip]
const ALL: &[Enumeration] = &[
    OPERATOR, ANTIALIAS, CONTENT, EXTEND, FILL_RULE, FILTER, FONT_SLANT, FONT_WEIGHT, FORMAT,
    HINT_METRICS, HINT_STYLE, LINE_CAP, LINE_JOIN, PATH_DATA, SUBPIXEL_ORDER,
];

impl Enumeration {
    fn value(&self, index: usize) -> i32 {
        self.first + index as i32 * self.stride
    }

    fn member(&self, name: &str) -> Option<Value> {
        let index = self.members.iter().position(|member| *member == name)?;
        Some(Value::Int(self.value(index).into()))
    }

    /// The argument, which must be a member: Cairo aborts on other values. An optional one that
    /// was left out is the first member.
    pub fn argument(&self, call: &Call, index: usize) -> Result<i32> {
        let Some(given) = call.passed(index) else {
            return Ok(self.first);
        };
        let mut values = (0..self.members.len()).map(|index| self.value(index));
        values
            .find(|value| given.as_int() == Some((*value).into()))
            .ok_or_else(|| {
                call.invalid(
                    index,
                    &format!("must be one of the constants `cairo.{}…`", self.prefix),
                )
            })
    }
}

/// The value of one of cairo-rs's enumerations.
pub fn enumerated(member: impl Into<i32>) -> Result<Value> {
    Ok(Value::Int(member.into().into()))
}

/// A constant of `module`, which is `cairo` or an enumeration.
pub fn constant(module: &str, name: &str) -> Option<Value> {
    ALL.iter().find_map(|enumeration| match module {
        "cairo" if name == enumeration.class => Some(Value::Module(enumeration.class)),
        "cairo" => enumeration.member(name.strip_prefix(enumeration.prefix)?),
        _ if module == enumeration.class => enumeration.member(name),
        _ => None,
    })
}

pub fn constant_names(module: &str) -> Vec<String> {
    let mut names = Vec::new();
    for Enumeration {
        class,
        prefix,
        members,
        ..
    } in ALL
    {
        if module == "cairo" {
            names.push((*class).to_owned());
            names.extend(members.iter().map(|member| format!("{prefix}{member}")));
        } else if module == *class {
            names.extend(members.iter().map(|member| (*member).to_owned()));
        }
    }
    names
}
