//! The types that a dataset's values can have, and the *codes* that stand for those values in its tree.
//!
//! A code is the value's own bits, changed just enough that codes sort as the values do. So a code means
//! the same in every dataset of one type, and no table of them is kept.

use std::fmt;

use super::{Sample, Stored, Value};

/// The type of a [`Dataset`](crate::Dataset)'s values. It prints as NumPy's name for the type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the others are Rust's types of the same name")]
pub enum SampleType {
    /// The two values of a mask, which count as 0 and 1.
    Bool,
    U8,
    I8,
    U16,
    I16,
    U32,
    I32,
    U64,
    I64,
    F32,
    F64,
    /// Red, green and blue. As a number, a color is the `u32` 0xRRGGBB.
    Color,
}

impl SampleType {
    /// The types of numbers, with the narrower whole ones first.
    pub(crate) const NUMBERS: [Self; 10] = {
        use SampleType::*;
        [U8, I8, U16, I16, U32, I32, U64, I64, F32, F64]
    };

    #[inline]
    pub(crate) fn sample(self) -> Sample {
        match self {
            Self::Bool => Sample::Unsigned(1),
            Self::U8 => Sample::Unsigned(8),
            Self::I8 => Sample::Signed(8),
            Self::U16 => Sample::Unsigned(16),
            Self::I16 => Sample::Signed(16),
            Self::U32 => Sample::Unsigned(32),
            Self::I32 => Sample::Signed(32),
            Self::U64 => Sample::Unsigned(64),
            Self::I64 => Sample::Signed(64),
            Self::F32 => Sample::Float(32),
            Self::F64 => Sample::Float(64),
            Self::Color => Sample::Unsigned(24),
        }
    }

    /// The type of a legend's sample, which is `None` for colors.
    pub(crate) fn of_legend(sample: Option<Sample>) -> Self {
        Self::NUMBERS.into_iter().find(|own| Some(own.sample()) == sample).unwrap_or(Self::Color)
    }

    pub(crate) fn in_legend(self) -> Option<Sample> {
        (self != Self::Color).then(|| self.sample())
    }

    /// The bytes that a value takes in an array.
    pub(crate) fn bytes(self) -> usize {
        usize::from(self.sample().at_least(8).bits() / 8)
    }

    /// The smallest type that holds every value of both, as NumPy would pick it.
    pub(crate) fn with(self, other: Self) -> Self {
        use Sample::{Float, Signed, Unsigned};
        let holds = |wide: Self, own: Self| match (wide.sample(), own.sample()) {
            (Unsigned(a), Unsigned(b)) | (Signed(a), Signed(b)) | (Float(a), Float(b)) => a >= b,
            (Signed(a), Unsigned(b)) | (Float(a), Unsigned(b) | Signed(b)) => a > b,
            _ => false,
        };
        let mut all = [self, other].into_iter().chain(Self::NUMBERS);
        all.find(|&wide| holds(wide, self) && holds(wide, other)).unwrap_or(Self::F64)
    }

    /// The smallest type that holds a value.
    pub(crate) fn of_value(value: Value) -> Self {
        Self::NUMBERS.into_iter().find(|own| own.holds(value)).unwrap_or(Self::F64)
    }

    /// Whether a value comes back from its code as it was.
    pub(crate) fn holds(self, value: Value) -> bool {
        self.code(value)
            .is_some_and(|code| self.value(code).as_number().order(&value.as_number()).is_eq())
    }

    /// The code of a value, if this type has it. A float is rounded to the type's precision.
    pub(crate) fn code(self, value: Value) -> Option<u64> {
        self.sample().raw_of(value.as_number()).map(|bits| self.code_of_bits(bits))
    }

    /// The value of a code. A 32-bit float has its shortest digits, as a file's values do.
    pub(crate) fn value(self, code: u64) -> Value {
        let ([.., r, g, b], sample) = (code.to_be_bytes(), self.sample());
        match self {
            Self::Color => [r, g, b].into(),
            _ => sample.value_of_key(sample.key(self.bits_of_code(code))),
        }
    }

    /// The exact numeric value of a code. Unlike `value`, this does not shorten a 32-bit float's digits.
    pub(crate) fn number(self, code: u64) -> Value {
        match self {
            Self::F32 => f32::from_bits(self.bits_of_code(code) as u32).into(),
            _ => self.value(code).as_number(),
        }
    }

    /// Both zeros of a float have one code, and so have all NaNs.
    #[inline]
    pub(crate) fn code_of_bits(self, bits: u64) -> u64 {
        let (sign, all) = self.sign_and_all();
        match self.sample() {
            Sample::Unsigned(_) => bits,
            Sample::Signed(_) => bits ^ sign,
            float if float.number(bits).is_nan() => all,
            _ if bits <= sign => bits | sign,
            _ => !bits & all,
        }
    }

    #[inline]
    pub(crate) fn bits_of_code(self, code: u64) -> u64 {
        let (sign, all) = self.sign_and_all();
        match self.sample() {
            Sample::Unsigned(_) => code & all,
            Sample::Float(32) if code == all => f32::NAN.to_bits().into(),
            Sample::Float(_) if code == all => f64::NAN.to_bits(),
            Sample::Float(_) if code < sign => !code & all,
            _ => code ^ sign,
        }
    }

    /// The highest bit of a value, and all of its bits.
    #[inline]
    fn sign_and_all(self) -> (u64, u64) {
        let bits = self.sample().bits();
        (1 << (bits - 1), u64::MAX >> (64 - bits))
    }
}

impl fmt::Display for SampleType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&match (self, self.sample()) {
            (Self::Bool, _) => "bool".to_owned(),
            (Self::Color, _) => "color".to_owned(),
            (_, Sample::Unsigned(bits)) => format!("uint{bits}"),
            (_, Sample::Signed(bits)) => format!("int{bits}"),
            (_, Sample::Float(bits)) => format!("float{bits}"),
        })
    }
}

impl Value {
    /// The value itself, or for a color the number 0xRRGGBB.
    pub(crate) fn as_number(self) -> Self {
        match self.0 {
            Stored::Color([r, g, b]) => u32::from_be_bytes([0, r, g, b]).into(),
            _ => self,
        }
    }
}

/// An element type of the arrays that a [`Dataset`](crate::Dataset) is made from and copied to: `bool`, a float, or an
/// integer of up to 64 bits. The trait is sealed.
pub trait Element: Bits {}

impl<T: Bits> Element for T {}

pub trait Bits: bytemuck::NoUninit {
    const TYPE: SampleType;

    fn of_bits(bits: u64) -> Self;
}

macro_rules! elements {
    ($($type:ty, $name:ident, $of_bits:expr;)*) => {$(
        impl Bits for $type {
            const TYPE: SampleType = SampleType::$name;

            #[inline]
            fn of_bits(bits: u64) -> Self {
                $of_bits(bits)
            }
        }
    )*};
}

elements! {
    bool, Bool, |bits| bits != 0;
    u8, U8, |bits| bits as u8;
    i8, I8, |bits| bits as i8;
    u16, U16, |bits| bits as u16;
    i16, I16, |bits| bits as i16;
    u32, U32, |bits| bits as u32;
    i32, I32, |bits| bits as i32;
    u64, U64, |bits| bits;
    i64, I64, |bits| bits as i64;
    f32, F32, |bits| f32::from_bits(bits as u32);
    f64, F64, f64::from_bits;
}
