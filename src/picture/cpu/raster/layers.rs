//! The translucent layers over one strip. Each sample keeps its nearest eight fragments in order, so the order of
//! drawing cannot change the result.

use crate::picture::cpu::lanes::Lanes;
use crate::picture::cpu::samples::{
    BLENDED, Block, COLOUR, DEPTH_OFFSET, LANES, OPACITY_BITS, OPAQUE, PAIRS, Strip, pack_colours, unpack_colours,
};
use crate::picture::cpu::wide::{F32x16, U32x16, Vec3x16, Widen};
use pulp::Simd;

/// Hardly any light passes through more layers than this.
const MOST_LAYERS: usize = 8;
/// A fragment holds its depth as a whole number of these steps, above its opacity. All depths fit in 23 bits.
const STEPS_PER_HEIGHT: f32 = 50_000.0;
const DEPTH_BITS: u32 = 23;
/// These bits mark the back of a surface, and cover that adds to that of others on its surface.
const BACK: u32 = 31;
const ADDS: u32 = 30;

#[derive(Default)]
pub struct Layers {
    /// The layers over each block, from the nearest.
    stacks: Vec<Vec<Block>>,
}

/// The layers as the target of one triangle.
pub struct TranslucentTarget<'a> {
    layers: &'a mut Layers,
    flags: u32,
}

impl TranslucentTarget<'_> {
    /// Offers fragments to two rows of a block. A key of 0 leaves a sample as it is.
    #[inline(always)]
    pub fn offer<S: Simd>(
        &mut self,
        block: usize,
        pair: usize,
        keys: F32x16<S>,
        colours: U32x16<S>,
        opacities: U32x16<S>,
    ) {
        let opacities = keys.to_bits().if_equal(0, 0, opacities);
        let steps = (keys * STEPS_PER_HEIGHT).min(((1 << DEPTH_BITS) - 1) as f32).whole();
        let upper = opacities.if_equal(0, 0, steps << OPACITY_BITS | opacities);
        let mut fragments = upper.above(opacities.if_equal(0, 0, colours & COLOUR | self.flags));
        let stack = &mut self.layers.stacks[block];
        for layer in 0..MOST_LAYERS {
            if fragments.is_zero() {
                return;
            }
            if layer == stack.len() {
                stack.push(Block::EMPTY);
            }
            fragments = fragments.offer_to(stack[layer].pair_mut(pair));
        }
    }
}

impl Layers {
    #[inline(always)]
    pub fn over(&mut self, opaque: &[Block], faces_the_eye: bool, adds: bool) -> TranslucentTarget<'_> {
        if self.stacks.len() < opaque.len() {
            self.stacks.resize_with(opaque.len(), Vec::new);
        }
        TranslucentTarget { layers: self, flags: u32::from(!faces_the_eye) << BACK | u32::from(adds) << ADDS }
    }

    /// Composites the layers over the samples, and empties them. Fragments within `thickness` of each other, in heights
    /// of the picture, are of one surface.
    #[inline(always)]
    pub fn flatten<S: Simd>(&mut self, simd: S, blocks: &mut [Block], thickness: f32) {
        for (stack, block) in self.stacks.iter_mut().zip(blocks).filter(|(stack, _)| !stack.is_empty()) {
            for pair in 0..PAIRS {
                let nearest = U32x16::halves(simd, stack[0].pair(pair))[0];
                if nearest.is_zero() {
                    continue;
                }
                let mut composite = Composite::new(simd);
                for layer in stack.iter() {
                    let [upper, lower] = U32x16::halves(simd, layer.pair(pair));
                    if upper.is_zero() {
                        break;
                    }
                    let gain = composite.pass(upper, lower, thickness * STEPS_PER_HEIGHT) / opacities(upper).max(1e-6);
                    composite.colours = composite.colours + unpack_colours(lower) * gain;
                }
                composite.end(nearest, block.pair_mut(pair));
            }
            stack.clear();
        }
    }

    /// Sums the light that the layers and the strip stop, with the first two moments of its depth, into rows that
    /// are `width` long. The layers and the strip are left empty.
    #[inline(always)]
    pub fn cast<S: Simd>(
        &mut self,
        simd: S,
        strip: &mut Strip,
        thickness: f32,
        mut rows: [&mut [f32]; 3],
        width: usize,
    ) {
        self.stacks.resize_with(self.stacks.len().max(strip.blocks.len()), Vec::new);
        for index in strip.used.clone() {
            let (stack, block) = (&mut self.stacks[index], &mut strip.blocks[index]);
            for pair in 0..PAIRS {
                let (mut composite, keys) = (Composite::new(simd), U32x16::halves(simd, block.pair(pair))[0]);
                let mut moments = composite.colours;
                for layer in stack.iter() {
                    let [upper, lower] = U32x16::halves(simd, layer.pair(pair));
                    let depths = upper.field(OPACITY_BITS, DEPTH_BITS).mul_add(1.0 / STEPS_PER_HEIGHT, -DEPTH_OFFSET);
                    moments = moments + powers(depths) * composite.pass(upper, lower, thickness * STEPS_PER_HEIGHT);
                }
                let left =
                    keys.as_floats().if_less(f32::MIN_POSITIVE, 0.0, composite.light * composite.taken.complement());
                moments = moments + powers(keys.as_floats() - DEPTH_OFFSET) * left;
                for (rows, moment) in rows.iter_mut().zip(moments.0) {
                    for (row, values) in rows.chunks_mut(width).skip(2 * pair).zip(moment.lanes.as_chunks::<LANES>().0)
                    {
                        if let Some(run) = row[index * LANES..].first_chunk_mut() {
                            *run = *values;
                        }
                    }
                }
            }
            stack.clear();
            *block = Block::EMPTY;
        }
    }
}

#[inline(always)]
fn powers<S: Simd>(value: F32x16<S>) -> Vec3x16<S> {
    Vec3x16([1f32.widen(value.simd), value, value * value])
}

#[inline(always)]
fn opacities<S: Simd>(upper: U32x16<S>) -> F32x16<S> {
    upper.field(0, OPACITY_BITS) * (1.0 / OPAQUE as f32)
}

/// What is seen at some samples, from the front to the layer that has been reached.
struct Composite<S> {
    colours: Vec3x16<S>,
    /// The light that gets as far as the present surface, and how much of that the surface takes.
    light: F32x16<S>,
    taken: F32x16<S>,
    /// The last fragment's depth, negative on the back of a surface.
    signed_steps: F32x16<S>,
}

impl<S: Simd> Composite<S> {
    #[inline(always)]
    fn new(simd: S) -> Self {
        let none = 0f32.widen(simd);
        Self { colours: Vec3x16([none; 3]), light: none.complement(), taken: none, signed_steps: none }
    }

    /// Goes through one layer, and returns the light that it stops.
    #[inline(always)]
    fn pass(&mut self, upper: U32x16<S>, lower: U32x16<S>, thickness: f32) -> F32x16<S> {
        let opacity = opacities(upper);
        let signed_steps = upper.field(OPACITY_BITS, DEPTH_BITS) * lower.field(BACK, 1).mul_add(-2.0, 1.0);
        let apart = (signed_steps - self.signed_steps).abs();
        let taken = apart.if_less(thickness, self.taken, 0.0);
        self.light = apart.if_less(thickness, self.light, self.light * self.taken.complement());
        self.taken = taken.mul_add(lower.field(ADDS, 1), opacity).max(taken).min(1.0);
        self.signed_steps = signed_steps;
        self.light * (self.taken - taken)
    }

    #[inline(always)]
    fn end(self, nearest: U32x16<S>, samples: &mut Lanes<u64>) {
        let (light, [keys, colours]) = (self.light * self.taken.complement(), U32x16::halves(nearest.simd, samples));
        let opacities = keys.if_equal(0, (light.complement() * OPAQUE as f32).whole(), OPAQUE);
        let blended_keys =
            (nearest.field(OPACITY_BITS, DEPTH_BITS) * (1.0 / STEPS_PER_HEIGHT)).to_bits() & !OPAQUE | opacities;
        let blended = pack_colours(self.colours + unpack_colours(colours) * light) | BLENDED;
        *samples = nearest.if_equal(0, keys, blended_keys).above(nearest.if_equal(0, colours, blended)).lanes;
    }
}
