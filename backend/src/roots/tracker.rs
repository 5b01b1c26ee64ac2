//! Follows, while a function is translated, where each reference with a slot is at the moment.

use cranelift_codegen::ir::{self, InstBuilder, StackSlotData, StackSlotKind, types};
use cranelift_entity::SecondaryMap;
use jueju_mir::analysis::{Cfg, Loops};
use jueju_mir::ir::{Block, Function, Value};

use super::Masks;
use super::plan::{Plan, Point, step};
use crate::layout::WORD;
use crate::translate::Builder;

/// No more references than this are carried in registers past a join or a cold path. There are no more
/// registers to be had, and without a bound the code would grow with the square of the function.
const MOST_CARRIED: usize = 10;

/// At least one of the two holds the reference.
#[derive(Clone, Copy, Default)]
struct Place {
    register: Option<ir::Value>,
    in_slot: bool,
}

/// Where the references are when a block starts. The first edge that is translated decides this.
#[derive(Default, Clone)]
pub struct Arrival {
    places: Vec<(Value, Place)>,
    /// Several edges lead here, so those in registers are passed as extra parameters, in this order.
    is_join: bool,
    era: u32,
}

pub struct Tracker<'a> {
    plan: Plan<'a>,
    pub area: Option<ir::StackSlot>,
    /// The references that are somewhere, among them some that are no longer needed.
    held: Vec<Value>,
    places: SecondaryMap<Value, Place>,
    in_quiet_loop: bool,
    is_aside: bool,
    /// The point at which the current instruction may collect.
    point: Point,
    /// Stands for a stretch of code with no safepoint in it.
    era: u32,
    eras: u32,
    births: SecondaryMap<Value, u32>,
}

impl<'a> Tracker<'a> {
    pub fn new(
        function: &'a Function,
        cfg: &Cfg,
        loops: Option<&'a Loops>,
        builder: &mut Builder,
    ) -> Tracker<'a> {
        let plan = Plan::new(function, cfg, loops);
        let area = (plan.slot_count > 0).then(|| {
            let data = StackSlotData::new(StackSlotKind::ExplicitSlot, plan.slot_count * WORD as u32, 3);
            builder.function().create_sized_stack_slot(data)
        });
        let (places, births) = (SecondaryMap::new(), SecondaryMap::new());
        Tracker {
            plan,
            area,
            held: Vec::new(),
            places,
            in_quiet_loop: false,
            is_aside: false,
            point: 0,
            era: 1,
            eras: 1,
            births,
        }
    }

    pub fn tracks(&self, value: Value) -> bool {
        self.plan.slots[value].is_some()
    }

    pub fn enter_block(&mut self, block: Block, arrival: &Arrival) {
        if self.area.is_some() {
            self.plan.enter(block);
        }
        self.in_quiet_loop = self.plan.quiet_loop(block).is_some();
        self.is_aside = self.plan.is_aside_from_quiet_loop(block);
        self.held.clear();
        for &(value, place) in &arrival.places {
            self.held.push(value);
            self.places[value] = place;
        }
        self.era = arrival.era;
        if arrival.is_join || arrival.era == 0 {
            self.start_era();
        }
    }

    /// Whether the current block is a cold path of a hot loop that otherwise calls nothing.
    pub fn is_aside_from_quiet_loop(&self) -> bool {
        self.is_aside
    }

    pub fn enter_instruction(&mut self, index: usize) {
        self.point = step(index) + 1;
    }

    pub fn define(&mut self, value: Value, register: ir::Value) {
        self.held.push(value);
        self.places[value] = Place { register: Some(register), in_slot: false };
    }

    /// The reference, for use on the current path from here on.
    pub fn get(&mut self, builder: &mut Builder, value: Value) -> ir::Value {
        let register = self.peek(builder, value);
        self.places[value].register = Some(register);
        register
    }

    /// The reference, for use on a path that branches off.
    pub fn peek(&self, builder: &mut Builder, value: Value) -> ir::Value {
        self.places[value].register.unwrap_or_else(|| self.load(builder, value))
    }

    pub fn needs_load(&self, value: Value) -> bool {
        self.tracks(value) && self.places[value].register.is_none()
    }

    fn slot(&self, value: Value) -> (ir::StackSlot, i32) {
        let (area, slot) = self.area.zip(self.plan.slots[value]).expect("a tracked reference has a slot");
        (area, slot as i32 * WORD as i32)
    }

    fn load(&self, builder: &mut Builder, value: Value) -> ir::Value {
        let (area, offset) = self.slot(value);
        builder.ins().stack_load(types::I64, types::I64, area, offset)
    }

    /// Makes the slot hold the reference on the path being written, without noting that it does.
    fn store(&self, builder: &mut Builder, value: Value) {
        if let Place { register: Some(register), in_slot: false } = self.places[value] {
            let (area, offset) = self.slot(value);
            builder.ins().stack_store(types::I64, register, area, offset);
        }
    }

    fn evict(&mut self, builder: &mut Builder, value: Value) {
        self.store(builder, value);
        self.places[value] = Place { register: None, in_slot: true };
    }

    fn start_era(&mut self) {
        self.eras += 1;
        self.era = self.eras;
    }

    /// Notes that the object has just been put in the nursery.
    pub fn note_birth(&mut self, object: Value) {
        self.births[object] = self.era;
    }

    /// Whether the object is certain to be in the nursery still.
    pub fn is_fresh(&self, object: Value) -> bool {
        self.births[object] == self.era
    }

    /// Drops what is dead after the current safepoint, and gives the slots of the rest.
    fn start_safepoint(&mut self) -> Masks {
        self.start_era();
        self.held.retain(|&value| self.plan.last_uses[value] > self.point);
        let mut masks = Masks::new();
        for slot in self.held.iter().filter_map(|&value| self.plan.slots[value]) {
            let index = slot as usize / 32;
            if index >= masks.len() {
                masks.resize(index + 1, 0);
            }
            masks[index] |= 1 << (slot % 32);
        }
        masks
    }

    /// Leaves every live reference in its slot alone, for a call.
    pub fn before_call(&mut self, builder: &mut Builder) -> Masks {
        let masks = self.start_safepoint();
        for index in 0..self.held.len() {
            self.evict(builder, self.held[index]);
        }
        masks
    }

    /// Prepares for a safepoint on a cold path, and gives the references that stay in registers around it.
    pub fn before_cold_path(&mut self, builder: &mut Builder) -> (Masks, Vec<Value>) {
        let masks = self.start_safepoint();
        let mut carried = Vec::new();
        for index in (0..self.held.len()).rev() {
            let value = self.held[index];
            if carried.len() < MOST_CARRIED && self.is_worth_carrying(value, self.in_quiet_loop) {
                carried.push(value);
            } else {
                self.evict(builder, value);
            }
        }
        (masks, carried)
    }

    fn is_worth_carrying(&self, value: Value, in_quiet_loop: bool) -> bool {
        let place = self.places[value];
        place.register.is_some() && (in_quiet_loop || !place.in_slot)
    }

    /// In the cold path: saves the carried references, makes the call, and gives them as they are afterwards.
    pub fn around_cold_call(
        &self,
        builder: &mut Builder,
        carried: &[Value],
        call: impl FnOnce(&mut Builder),
    ) -> Vec<ir::Value> {
        carried.iter().for_each(|&value| self.store(builder, value));
        call(builder);
        carried.iter().map(|&value| self.load(builder, value)).collect()
    }

    /// Where the cold path joins the hot one, the carried references are parameters.
    pub fn after_cold_path(&mut self, carried: &[Value], parameters: &[ir::Value]) {
        for (&value, &parameter) in carried.iter().zip(parameters) {
            self.places[value].register = Some(parameter);
        }
    }

    /// Decides how a block finds its references, and gives it the parameters for that.
    pub fn first_arrival(
        &self,
        builder: &mut Builder,
        cfg: &Cfg,
        block: Block,
        target: ir::Block,
    ) -> Arrival {
        let live = self.plan.liveness.live_in(block).iter().copied().filter(|&value| self.tracks(value));
        let mut places: Vec<(Value, Place)> = live.map(|value| (value, self.places[value])).collect();
        let is_join = cfg.predecessors(block).len() > 1;
        if is_join && !places.is_empty() {
            let quiet_loop = self.plan.quiet_loop(block);
            let used_in_cycle = cfg.starts_cycle(block).then(|| {
                quiet_loop
                    .filter(|blocks| blocks[0] == block)
                    .map_or_else(Vec::new, |all| self.plan.used_in(all))
            });
            let mut room = MOST_CARRIED;
            for (value, place) in places.iter_mut().rev() {
                let is_wanted = match &used_in_cycle {
                    Some(used) => used.binary_search(value).is_ok(),
                    None => self.is_worth_carrying(*value, quiet_loop.is_some()),
                };
                if is_wanted && room > 0 {
                    room -= 1;
                    place.register = Some(builder.add_parameter(target, types::I64));
                } else {
                    *place = Place { register: None, in_slot: true };
                }
            }
            places.reverse();
        }
        Arrival { places, is_join, era: self.era }
    }

    /// Whether an edge from here needs stores or loads.
    pub fn needs_moves(&self, arrival: &Arrival) -> bool {
        arrival.places.iter().any(|&(value, wanted)| {
            let place = self.places[value];
            (wanted.in_slot && !place.in_slot) || (wanted.register.is_some() && place.register.is_none())
        })
    }

    /// Puts the references where the block expects them, adding those in registers to the edge's arguments.
    pub fn arrive(&self, builder: &mut Builder, arrival: &Arrival, arguments: &mut Vec<ir::Value>) {
        for &(value, wanted) in arrival.places.iter().filter(|_| arrival.is_join) {
            if wanted.in_slot {
                self.store(builder, value);
            }
            if wanted.register.is_some() {
                arguments.push(self.peek(builder, value));
            }
        }
    }
}
