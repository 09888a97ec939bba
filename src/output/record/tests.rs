use super::{FrameProgress, Recording, Renderer};
use crate::base::Cancel;
use crate::picture::RendererChoice;
use crate::scene::document::tests::built_in;
use crate::scene::evaluate::Evaluator;

#[test]
fn a_recording_outlives_its_graphics_adapter() {
    let (folder, scene) = (tempfile::tempdir().unwrap(), built_in("icosahedron"));
    let record = |name: &str, renderer: &mut Renderer, report: &dyn Fn(FrameProgress)| {
        let recording =
            Recording { path: folder.path().join(name), size: [160, 120], frames: Some(0..6), resume: false };
        assert_eq!(recording.run(&scene, &mut Evaluator::default(), renderer, &Cancel::default(), report), Ok(6));
        (0..6).map(|frame| std::fs::read(recording.frame_path(frame)).unwrap()).collect::<Vec<_>>()
    };
    let mut renderer = Renderer::open(RendererChoice::Gpu).unwrap();
    let device = renderer.gpu.as_ref().unwrap().device().clone();
    let frames = record("lost/", &mut renderer, &|progress| {
        if progress.done == 2 {
            device.wgpu_device().destroy();
        }
    });
    let by_processor = record("processor/", &mut Renderer::default(), &|_| {});
    assert!(frames[0] != by_processor[0] && frames[3..] == by_processor[3..]);
    assert_eq!(renderer.warning.unwrap().to_string(), "the graphics adapter was lost, so the processor took over");
}
