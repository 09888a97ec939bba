//! Chooses which renderer draws the view.

use crate::base::Error;
use crate::picture::RendererChoice;
use crate::picture::gpu::adapter;
use crate::viewer::{Document, Notices, Phase, Tone};
use bevy::prelude::*;
use bevy::render::renderer::RenderAdapterInfo;

pub fn plugin(app: &mut App) {
    app.insert_resource(ChosenRenderer {
        choice: RendererChoice::Auto,
        has_hardware: false,
        is_believed: false,
        has_failed: false,
    })
    .add_systems(PreUpdate, look_at_adapter.run_if(resource_exists_and_changed::<RenderAdapterInfo>))
    .add_systems(PostUpdate, try_again.in_set(Phase::Pose));
}

#[derive(Resource, Debug, Clone, Copy)]
pub struct ChosenRenderer {
    choice: RendererChoice,
    pub has_hardware: bool,
    /// Whether the adapter has drawn a known picture rightly.
    pub is_believed: bool,
    /// Whether the GPU could not draw this scene.
    has_failed: bool,
}

impl ChosenRenderer {
    /// Returns the choice as the menu shows it.
    pub fn choice(&self) -> RendererChoice {
        if self.has_failed { RendererChoice::Cpu } else { self.choice }
    }

    pub fn choose(&mut self, choice: RendererChoice) {
        (self.choice, self.has_failed) = (choice, false);
    }

    pub fn is_gpu(&self) -> bool {
        self.choice().takes_adapter(self.has_hardware)
    }

    /// Returns the renderer that draws, which is never `Auto`.
    pub fn active(&self) -> RendererChoice {
        if self.is_gpu() { RendererChoice::Gpu } else { RendererChoice::Cpu }
    }

    /// Leaves this scene to the CPU renderer, and says why.
    pub fn fall_back(&mut self, cause: &Error, notices: &mut Notices) {
        self.has_failed = true;
        notices.say(Tone::Warning, format_args!("The processor draws now: {cause}. View has the choice of renderer."));
    }
}

fn look_at_adapter(mut renderer: ResMut<ChosenRenderer>, adapter: Res<RenderAdapterInfo>) {
    renderer.has_hardware = adapter::is_hardware(&adapter);
}

fn try_again(mut renderer: ResMut<ChosenRenderer>, document: Res<Document>, mut opening: Local<u64>) {
    if std::mem::replace(&mut *opening, document.revision().opening) != *opening {
        renderer.has_failed = false;
    }
}
