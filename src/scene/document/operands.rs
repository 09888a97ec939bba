//! The operands of intersections.
//!
//! An intersection carries copies of its operands, which posing a scene fills in. So it changes whenever they do, and
//! no stage of evaluation and no entity of the viewer has to know of another object.

use super::Scene;
use crate::base::error::{Result, ensure};

impl Scene {
    /// Gives each intersection its operands as they are now.
    pub(super) fn fill_in_operands(&mut self) -> Result<()> {
        let count = self.objects.len();
        for index in 0..count {
            let Some(numbers) = self.objects[index].operand_numbers() else { continue };
            self.check_operands(numbers).map_err(|error| error.about_object(index, count))?;
            self.objects[index].operands = Some(Box::new(numbers.map(|number| self.objects[number - 1].bare())));
        }
        Ok(())
    }

    fn check_operands(&self, numbers: [usize; 2]) -> Result<()> {
        let count = self.objects.len();
        for number in numbers {
            ensure!(
                (1..=count).contains(&number),
                ["of"],
                "there is no object {number}: there are {count}, counted from 1"
            );
            let lack = self.objects[number - 1].why_no_maps();
            ensure!(lack.is_none(), ["of"], "object {number} cannot be intersected: {}", lack.unwrap_or_default());
        }
        ensure!(numbers[0] != numbers[1], ["of"], "an intersection needs two different objects");
        Ok(())
    }

    /// Whether the object at `index` is an operand of a visible intersection.
    pub fn is_operand(&self, index: usize) -> bool {
        let shown = self.objects.iter().filter(|object| !object.hidden);
        shown.filter_map(|object| object.operand_numbers()).any(|numbers| numbers.contains(&(index + 1)))
    }
}
