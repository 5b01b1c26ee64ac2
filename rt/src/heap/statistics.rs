//! `JUEJU_GC=stats`: counts and pauses, printed when the program ends.

use crate::message::Message;

pub struct Pauses {
    count: usize,
    total: usize,
    longest: usize,
}

impl Pauses {
    const NONE: Pauses = Pauses { count: 0, total: 0, longest: 0 };

    pub fn add(&mut self, nanoseconds: usize) {
        self.count += 1;
        self.total += nanoseconds;
        self.longest = self.longest.max(nanoseconds);
    }

    fn print(&self, kind: &str) {
        let mut message = Message::new();
        message.text("gc: ").text(kind).text(" collections: ").number(self.count);
        message.text(", pauses: ").number(self.total / 1000).text(" us in all, ");
        message.number(self.longest / 1000).text(" us at most").send();
    }
}

pub struct Statistics {
    pub nursery: Pauses,
    pub full: Pauses,
    /// In bytes, as are the rest.
    pub collected: usize,
    pub promoted: usize,
    pub peak_heap: usize,
}

impl Statistics {
    pub const ZERO: Statistics =
        Statistics { nursery: Pauses::NONE, full: Pauses::NONE, collected: 0, promoted: 0, peak_heap: 0 };

    pub fn print(&self, heap: usize) {
        self.nursery.print("nursery");
        self.full.print("full");
        let line = |label, bytes: usize| Message::new().text(label).number(bytes >> 10).text(" KB").send();
        line("gc: collected from the nursery: ", self.collected);
        line("gc: promoted: ", self.promoted);
        line("gc: peak heap: ", self.peak_heap.max(heap));
        line("gc: final heap: ", heap);
    }
}
