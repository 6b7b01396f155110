//! The grass is wet: finds the most probable explanation, and how likely it is that it rained.

use arcwise::model::*;
use arcwise::{Options, Query};

fn main() -> Result<(), Error> {
    let mut model = Model::new();
    let (cloudy, sprinkler) = (model.bool_var("cloudy")?, model.bool_var("sprinkler")?);
    let (rain, wet) = (model.bool_var("rain")?, model.bool_var("wet")?);
    model.add_probabilities([cloudy], [0.5, 0.5])?;
    model.add_probabilities([cloudy, sprinkler], [0.5, 0.5, 0.9, 0.1])?;
    model.add_probabilities([cloudy, rain], [0.8, 0.2, 0.2, 0.8])?;
    model.add_probabilities([sprinkler, rain, wet], [1.0, 0.0, 0.1, 0.9, 0.1, 0.9, 0.01, 0.99])?;
    model.add(wet)?;

    println!("{:?}", model.solve()?.best()?);
    let inference = model.infer(&Query::new().marginals(), &Options::new())?;
    println!("rain {:.4}", inference.marginal(rain.id()).map_or(0.0, |marginal| marginal[1]));
    Ok(())
}
