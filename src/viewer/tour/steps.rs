//! The steps of the tour: what each says, where it points, how it sets the scene, and when it has been carried out.

use crate::scene::document::{Camera, MapEdit, ObjectEdit};
use crate::scene::objects::{Object, Scope, Start};

/// The control that a step points at.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Control {
    View,
    Diagram,
    Depth,
    /// A control point, by its number.
    Handle(usize),
    Record,
}

/// The state of the viewer from which a step tells whether it is done.
#[derive(Clone)]
pub struct Observation {
    pub object: Object,
    pub camera: Camera,
    pub is_map_highlighted: bool,
    pub is_recording: bool,
}

pub struct TourStep {
    pub title: &'static str,
    pub text: &'static str,
    pub control: Control,
    /// Returns the edits that make the scene fit the text, whatever was done or skipped before.
    pub prepare: fn(&Object) -> Vec<ObjectEdit>,
    /// Tells whether the step is done, from the state when it began and the state now.
    pub is_done: fn(&Observation, &Observation) -> bool,
}

fn to_the_limit(_: &Object) -> Vec<ObjectEdit> {
    vec![ObjectEdit::Start(Start::Tile), ObjectEdit::Depth(None)]
}

fn with_a_map_off(object: &Object) -> Vec<ObjectEdit> {
    if object.patterns.off.is_empty() { vec![ObjectEdit::Maps(Scope::Rest, MapEdit::Toggle(4))] } else { Vec::new() }
}

pub const STEPS: [TourStep; 7] = [
    TourStep {
        title: "A net and its surface",
        text: "The grey dots are a control net, and they alone define the smooth surface. \
               Drag anywhere between the dots to turn it.",
        control: Control::View,
        prepare: |_| Vec::new(),
        is_done: |before, now| before.camera.yaw != now.camera.yaw,
    },
    TourStep {
        title: "Four maps, four pieces",
        text: "Each of four maps shrinks the whole surface onto one coloured piece of itself. \
               Rest the pointer on a piece of this diagram to find it on the surface.",
        control: Control::Diagram,
        prepare: |_| Vec::new(),
        is_done: |_, now| now.is_map_highlighted,
    },
    TourStep {
        title: "Any start set converges",
        text: "Under Start from choose another shape, then drag the slider to the right. \
               The more often the maps are applied, the closer the copies come to the same surface.",
        control: Control::Depth,
        prepare: |_| vec![ObjectEdit::Depth(Some(1.0))],
        is_done: |_, now| now.object.start.shape != Start::Tile && now.object.depth.is_some_and(|depth| depth >= 3.0),
    },
    TourStep {
        title: "Drop a map",
        text: "Click a piece of the diagram to switch its map off. \
               That piece goes from every smaller copy too, which leaves a fractal lying exactly on the surface.",
        control: Control::Diagram,
        prepare: to_the_limit,
        is_done: |before, now| before.object.patterns.off != now.object.patterns.off,
    },
    TourStep {
        title: "The fractal follows the net",
        text: "Drag the marked control point, or any other. The surface bends, and the fractal stays on it.",
        control: Control::Handle(5),
        prepare: with_a_map_off,
        is_done: |before, now| before.object.geometry != now.object.geometry,
    },
    TourStep {
        title: "Zoom in",
        text: "Point at the fractal and scroll: there is new detail at every scale. F brings the whole back.",
        control: Control::View,
        prepare: with_a_map_off,
        is_done: |before, now| now.camera.zoom() > 3.0 * before.camera.zoom(),
    },
    TourStep {
        title: "Record a video",
        text: "Record… makes a video of one turn around what you see. \
               After that, try the gallery, or your own model with File, Open.",
        control: Control::Record,
        prepare: |_| Vec::new(),
        is_done: |_, now| now.is_recording,
    },
];
