//! How the symbols of each field lie in 64-bit planes.
//!
//! Every packing is one-to-one and sends zero to zero bits, so the distance between two words is
//! the number of symbols in which their planes differ. One scan therefore serves all fields.

use extremal_algebra::{Element, Field, InnerProduct};

use super::simd::{MAX_LANES, Portable, Simd, nonzero_bytes};

/// A run of symbols. The second plane is zero where the packing has only one.
pub(crate) type Limb = [u64; 2];
/// One limb of each of several words.
pub(crate) type Limbs<S> = [<S as Simd>::Vector; 2];

pub(crate) trait Packing: Copy + 'static {
    const PLANES: usize;
    /// The width of one symbol within a plane.
    const BITS: usize = 1;
    /// The symbols in a limb.
    const SYMBOLS: usize = 64 / Self::BITS;

    fn field(self) -> Field;
    fn add_vectors<S: Simd>(self, simd: S, a: Limbs<S>, b: Limbs<S>) -> Limbs<S>;
    /// The multiple by `factor`, which may be zero only for [`Bytes`].
    fn scale(self, a: Limb, factor: Element) -> Limb;

    #[inline(always)]
    fn symbols(self) -> usize {
        Self::SYMBOLS
    }

    #[inline(always)]
    fn order(self) -> usize {
        self.field().order()
    }

    #[inline(always)]
    fn add(self, a: Limb, b: Limb) -> Limb {
        self.add_vectors(Portable, a, b)
    }

    /// The lowest bit of each symbol that is not zero.
    #[inline(always)]
    fn support(self, a: Limb) -> u64 {
        if Self::BITS == 8 { nonzero_bytes(a[0]) } else { a[0] | a[1] }
    }

    /// The lowest bit of each symbol in which two words differ.
    #[inline(always)]
    fn differences(self, a: Limb, b: Limb) -> u64 {
        self.support([a[0] ^ b[0], a[1] ^ b[1]])
    }

    #[inline(always)]
    fn symbol(self, a: Limb, place: usize) -> Element {
        let plane =
            |plane: u64| (plane >> (place * Self::BITS)) as u8 & (u8::MAX >> (8 - Self::BITS));
        Element::from_byte(plane(a[0]) | plane(a[1]) << 1)
    }

    fn pack(self, symbols: &[Element]) -> Limb {
        symbols.iter().rev().fold([0; 2], |[low, high], symbol| {
            let symbol = u64::from(symbol.byte());
            if Self::BITS == 8 {
                [low << 8 | symbol, 0]
            } else {
                [low << 1 | symbol & 1, high << 1 | symbol >> 1]
            }
        })
    }

    /// The inner product of two limbs.
    #[inline]
    fn dot(self, a: Limb, b: Limb, product: InnerProduct) -> Element {
        let symbols = |limb| std::array::from_fn::<_, 8, _>(|place| self.symbol(limb, place));
        let odd = |bits: u64| bits.count_ones() as u8 % 2;
        match self.order() {
            2 => Element::from_byte(odd(a[0] & b[0])),
            3 => {
                let [ones, twos] = [a[0] & b[0] | a[1] & b[1], a[0] & b[1] | a[1] & b[0]];
                Element::from_byte(((ones.count_ones() + 2 * twos.count_ones()) % 3) as u8)
            }
            // ω² = ω̄ = ω + 1.
            4 => {
                let low = if product == InnerProduct::Hermitian { b[0] ^ b[1] } else { b[0] };
                let (one, omega) = (a[0] & low ^ a[1] & b[1], a[0] & b[1] ^ a[1] & (low ^ b[1]));
                Element::from_byte(odd(one) | odd(omega) << 1)
            }
            _ => self.field().dot(&symbols(a), &symbols(b), product),
        }
    }

    /// In how many symbols each word of `a` differs from that of `b`.
    #[inline(always)]
    fn distances<S: Simd>(self, simd: S, a: Limbs<S>, b: Limbs<S>) -> S::Vector {
        let low = simd.xor(a[0], b[0]);
        match (Self::BITS, Self::PLANES) {
            (8, _) => simd.count_nonzero_bytes(low),
            (_, 1) => simd.count_ones(low),
            _ => simd.count_ones(simd.or(low, simd.xor(a[1], b[1]))),
        }
    }
}

/// Evaluates the body with the packing of `field` bound to the name.
macro_rules! with_packing {
    ($field:expr, |$packing:ident| $body:expr) => {
        match $field.order() {
            2 => {
                let $packing = $crate::kernel::Binary($field);
                $body
            }
            3 => {
                let $packing = $crate::kernel::Ternary($field);
                $body
            }
            4 => {
                let $packing = $crate::kernel::Quaternary($field);
                $body
            }
            _ => {
                let $packing = $crate::kernel::Bytes($field);
                $body
            }
        }
    };
}
pub(crate) use with_packing;

/// GF(2): one bit to a symbol.
#[derive(Clone, Copy)]
pub(crate) struct Binary(pub(crate) Field);

impl Packing for Binary {
    const PLANES: usize = 1;

    fn field(self) -> Field {
        self.0
    }

    #[inline(always)]
    fn order(self) -> usize {
        2
    }

    #[inline(always)]
    fn add_vectors<S: Simd>(self, simd: S, a: Limbs<S>, b: Limbs<S>) -> Limbs<S> {
        [simd.xor(a[0], b[0]), simd.splat(0)]
    }

    #[inline(always)]
    fn scale(self, a: Limb, _: Element) -> Limb {
        a
    }
}

/// GF(3): one plane marks the ones and the other the twos.
#[derive(Clone, Copy)]
pub(crate) struct Ternary(pub(crate) Field);

impl Packing for Ternary {
    const PLANES: usize = 2;

    fn field(self) -> Field {
        self.0
    }

    #[inline(always)]
    fn order(self) -> usize {
        3
    }

    #[inline(always)]
    fn add_vectors<S: Simd>(self, simd: S, a: Limbs<S>, b: Limbs<S>) -> Limbs<S> {
        let mixed = simd.xor(simd.or(a[0], b[1]), simd.or(a[1], b[0]));
        [simd.xor(simd.or(a[1], b[1]), mixed), simd.xor(simd.or(a[0], b[0]), mixed)]
    }

    #[inline(always)]
    fn scale(self, a: Limb, factor: Element) -> Limb {
        if factor == Element::ONE { a } else { [a[1], a[0]] }
    }
}

/// GF(4): the coefficients of 1 and of ω.
#[derive(Clone, Copy)]
pub(crate) struct Quaternary(pub(crate) Field);

impl Packing for Quaternary {
    const PLANES: usize = 2;

    fn field(self) -> Field {
        self.0
    }

    #[inline(always)]
    fn order(self) -> usize {
        4
    }

    #[inline(always)]
    fn add_vectors<S: Simd>(self, simd: S, a: Limbs<S>, b: Limbs<S>) -> Limbs<S> {
        [simd.xor(a[0], b[0]), simd.xor(a[1], b[1])]
    }

    #[inline(always)]
    fn scale(self, a: Limb, factor: Element) -> Limb {
        match factor.byte() {
            1 => a,
            2 => [a[1], a[0] ^ a[1]],
            _ => [a[0] ^ a[1], a[0]],
        }
    }
}

/// Any field: one byte to a symbol.
#[derive(Clone, Copy)]
pub(crate) struct Bytes(pub(crate) Field);

impl Bytes {
    #[inline(never)]
    fn scale_by_table(self, lane: u64, factor: Element) -> u64 {
        let times = |byte| self.0.mul(factor, Element::from_byte(byte)).byte();
        u64::from_le_bytes(lane.to_le_bytes().map(times))
    }

    #[inline(never)]
    fn add_by_table(self, sums: &mut [u64], addends: &[u64]) {
        for (sum, addend) in sums.iter_mut().zip(addends) {
            let [a, b] = [*sum, *addend].map(|lane| lane.to_le_bytes().map(Element::from_byte));
            *sum = u64::from_le_bytes(std::array::from_fn(|i| self.0.add(a[i], b[i]).byte()));
        }
    }
}

impl Packing for Bytes {
    const PLANES: usize = 1;
    const BITS: usize = 8;

    fn field(self) -> Field {
        self.0
    }

    #[inline(always)]
    fn add_vectors<S: Simd>(self, simd: S, a: Limbs<S>, b: Limbs<S>) -> Limbs<S> {
        let p = self.0.characteristic();
        if p == 2 {
            return [simd.xor(a[0], b[0]), simd.splat(0)];
        }
        if p == self.0.order() && p < 128 {
            return [simd.reduce_bytes(simd.add(a[0], b[0]), p as u8), simd.splat(0)];
        }
        let (mut left, mut right) = ([0; MAX_LANES], [0; MAX_LANES]);
        simd.store(a[0], &mut left);
        simd.store(b[0], &mut right);
        self.add_by_table(&mut left[..S::LANES], &right);
        [simd.load(&left), simd.splat(0)]
    }

    #[inline(always)]
    fn scale(self, a: Limb, factor: Element) -> Limb {
        // x · ⌈1024 / p⌉ / 1024 rounds down to ⌊x / p⌋ for every product x of two residues.
        let (p, reciprocal) = match self.0.order() {
            _ if factor == Element::ONE => return a,
            5 => (5, 205),
            7 => (7, 147),
            11 => (11, 94),
            13 => (13, 79),
            _ => return [self.scale_by_table(a[0], factor), 0],
        };
        const EVEN_BYTES: u64 = 0x00ff_00ff_00ff_00ff;
        const LOW_NIBBLES: u64 = 0x000f_000f_000f_000f;
        let times = |bytes: u64| {
            let products = (bytes & EVEN_BYTES) * u64::from(factor.byte());
            products - ((products * reciprocal) >> 10 & LOW_NIBBLES) * p
        };
        [times(a[0]) | times(a[0] >> 8) << 8, 0]
    }
}
